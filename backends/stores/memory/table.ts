import { type Condition, matcher } from "../../../core/filter.js";
import { chronologically, type Position } from "../../../core/record.js";
import { dot } from "../../../core/vectors.js";
import { isSearchable, type Row, sessionsAmong, type Table } from "../driver.js";
import { summariseSessions } from "../sessions.js";
import { Top } from "../top-k.js";
import { Lexicon } from "./lexicon.js";
import { Sketches } from "./sketches.js";
import { oldestFirst, Timeline } from "./timeline.js";

/** Rows grouped by one field. */
class Groups extends Map<string, Set<Row>> {
  join(key: string | undefined, row: Row): void {
    if (key !== undefined) this.set(key, (this.get(key) ?? new Set<Row>()).add(row));
  }

  leave(key: string | undefined, row: Row): void {
    if (key !== undefined && this.get(key)?.delete(row) && this.get(key)?.size === 0) this.delete(key);
  }
}

export class MemoryTable implements Table {
  private readonly byId = new Map<string, Row>();
  private readonly bySession = new Groups();
  private readonly bySpeaker = new Groups();
  private readonly withoutVector = new Set<Row>();
  private readonly timeline = new Timeline();
  private readonly lexicon = new Lexicon();
  private readonly sketches = new Sketches();

  async read(where: Condition, { limit = Infinity, after }: { limit?: number; after?: Position } = {}) {
    const matches = matcher(where);
    const listed = this.listed(where)?.filter((row) => !after || chronologically(row.record, after) > 0);
    const found: Row[] = [];
    for (const row of listed?.sort(oldestFirst) ?? this.timeline.between(where.said, after)) {
      if (found.length >= limit) break;
      if (matches(row.record)) found.push(row);
    }
    return found;
  }

  async nearest(vector: Float32Array, where: Condition, limit: number) {
    const matches = matcher(where);
    const top = new Top<Row>(limit, ({ record }) => record);
    const consider = (row: Row) => {
      if (row.vector && matches(row.record)) top.offer(row, dot(vector, row.vector));
    };
    const listed = this.listed(where);
    if (listed) listed.forEach(consider);
    else this.sketches.scan(vector, top, consider);
    return top.best();
  }

  async matching(terms: readonly string[], where: Condition, limit: number) {
    const matches = matcher(where);
    const top = new Top<Row>(limit, ({ record }) => record);
    this.lexicon.scan(terms, top, (row, score) => matches(row.record) && top.offer(row, score));
    return top.best();
  }

  async statistics(terms: readonly string[]) {
    return this.lexicon.statistics(terms);
  }

  async speakers() {
    return [...this.bySpeaker.keys()];
  }

  async sessions(where: Condition) {
    return summariseSessions((await this.read(where)).map(({ record }) => record));
  }

  async unembedded(limit: number) {
    const rows: Row[] = [];
    for (const row of this.withoutVector) if (rows.push(row) >= limit) break;
    return rows;
  }

  async write(put: readonly Row[], remove: readonly string[]) {
    const outdated = remove.concat(put.map(({ record }) => record.id)).flatMap((id) => this.byId.get(id) ?? []);
    this.timeline.delete(outdated);
    this.lexicon.delete(outdated.filter(({ record }) => isSearchable(record)));
    for (const row of outdated) {
      this.byId.delete(row.record.id);
      this.bySession.leave(row.record.session, row);
      this.bySpeaker.leave(row.record.speaker, row);
      this.withoutVector.delete(row);
      this.sketches.delete(row);
    }
    for (const row of put) {
      this.byId.set(row.record.id, row);
      this.bySession.join(row.record.session, row);
      this.bySpeaker.join(row.record.speaker, row);
      this.timeline.add(row);
      this.sketches.add(row);
      if (!isSearchable(row.record)) continue;
      this.lexicon.add(row);
      if (!row.vector) this.withoutVector.add(row);
    }
  }

  /** There is one handle, whose writes to a scope already run in order. */
  exclusively<Value>(work: (locked: Table) => Promise<Value>): Promise<Value> {
    return work(this);
  }

  /** A removed row leaves nothing behind. */
  async purge() {}

  /** A short list that holds every match, if the condition names ids or sessions. */
  private listed({ ids, session, or }: Condition): Row[] | undefined {
    if (ids) return [...new Set(ids)].flatMap((id) => this.byId.get(id) ?? []);
    const sessions = session ?? sessionsAmong(or);
    return sessions && [...new Set(sessions)].flatMap((id) => [...(this.bySession.get(id) ?? [])]);
  }
}
