import { profileOf } from "../../../core/english/profile.js";
import { type Condition, matcher } from "../../../core/filter.js";
import { chronologically, type Position } from "../../../core/record.js";
import { dot } from "../../../core/vectors.js";
import { isSearchable, oldestFirst, PLACED, type Row, sessionsAmong, type Table } from "../driver.js";
import { summariseSessions } from "../sessions.js";
import { Top } from "../top-k.js";
import { bestFirst } from "./best-first.js";
import { Facets } from "./facets.js";
import { Lexicon } from "./lexicon.js";
import { SessionIndex } from "./session-index.js";
import { Sketches } from "./sketches.js";
import { SortedRows } from "./sorted-rows.js";

/** Below this many rows, every cosine is computed in well under a millisecond. */
const SKETCHED_FROM = 1_024;

export class MemoryTable implements Table {
  /** By slot. A deleted row's slot is empty until the next row takes it. */
  private readonly rows: (Row | undefined)[] = [];
  private readonly free: number[] = [];
  private readonly slots = new Map<string, number>();
  private readonly timeline = new SortedRows(oldestFirst);
  private readonly bySession = new SessionIndex();
  private readonly facets = new Facets();
  private readonly withoutVector = new Set<Row>();
  private readonly lexicon = new Lexicon();
  private sketches?: Sketches;

  get size(): number {
    return this.slots.size;
  }

  async read(where: Condition, { limit = Infinity, after }: { limit?: number; after?: Position } = {}) {
    const matches = matcher(where);
    const follows = (record: Position) => !after || chronologically(record, after) > 0;
    const listed = this.listed(where)?.filter(({ record }) => follows(record));
    const { from = "", to } = where.said ?? {};
    const inOrder =
      listed?.sort(oldestFirst) ??
      this.timeline.between(
        (record) => (record.at ?? "") >= from && follows(record),
        ({ at = "" }) => to !== undefined && at >= to,
      );
    const found: Row[] = [];
    for (const row of inOrder) {
      if (found.length >= limit) break;
      if (matches(row.record)) found.push(row);
    }
    return found;
  }

  async nearest(vector: Float32Array, where: Condition, limit: number) {
    const matches = matcher(where);
    const top = new Top<Row>(limit, ({ record }) => record);
    const consider = (row?: Row) => {
      if (row?.vector && matches(row.record)) top.offer(row, dot(vector, row.vector));
    };
    const listed = this.listed(where);
    const ceilings = listed && listed.length < SKETCHED_FROM ? undefined : this.sketches?.ceilings(vector);
    if (ceilings) for (const slot of bestFirst(ceilings, top, this.facets.sieve(where))) consider(this.rows[slot]);
    else (listed ?? this.rows).forEach(consider);
    return top.best();
  }

  async matching(terms: readonly string[], where: Condition, limit: number) {
    const matches = matcher(where);
    const top = new Top<Row>(limit, ({ record }) => record, Number.MIN_VALUE);
    const scores = this.lexicon.scores(terms);
    for (const slot of bestFirst(scores, top, this.facets.sieve(where))) {
      const row = this.rows[slot];
      if (row && matches(row.record)) top.offer(row, scores[slot] as number);
    }
    return top.best();
  }

  async statistics(terms: readonly string[]) {
    return this.lexicon.statistics(terms);
  }

  async speakers() {
    return this.facets.speakers;
  }

  async sessions(where: Condition) {
    return summariseSessions((await this.read(where)).map(({ record }) => record));
  }

  async lastSequences(sessions: readonly string[]) {
    const isPlaced = matcher(PLACED);
    const last = sessions.flatMap((session) => this.bySession.findLast(session, isPlaced)?.record ?? []);
    return new Map(last.map(({ session = "", sequence = 0 }) => [session, sequence]));
  }

  async unembedded(limit: number) {
    const rows: Row[] = [];
    for (const row of this.withoutVector) if (rows.push(row) >= limit) break;
    return rows;
  }

  async write(put: readonly Row[], remove: readonly string[]) {
    this.change(put, remove);
  }

  /** `write`, for a caller that must not be interrupted. */
  change(put: readonly Row[], remove: readonly string[]): void {
    this.delete(remove.concat(put.map(({ record }) => record.id)));
    for (const row of put) this.add(row);
  }

  /** There is one handle, whose writes to a scope already run in order. */
  exclusively<Value>(work: (locked: Table) => Promise<Value>): Promise<Value> {
    return work(this);
  }

  /** A removed row leaves nothing behind. */
  async purge() {}

  private add(row: Row): void {
    const { record, vector } = row;
    const slot = this.free.pop() ?? this.rows.length;
    this.rows[slot] = row;
    this.slots.set(record.id, slot);
    this.timeline.add(row);
    this.bySession.add(row);
    this.facets.add(slot, record);
    if (this.sketches) this.sketches.set(slot, vector);
    else if (vector && this.rows.length >= SKETCHED_FROM) {
      this.sketches = new Sketches(vector.length);
      for (const [each, stored] of this.rows.entries()) this.sketches.set(each, stored?.vector);
    }
    if (!isSearchable(record)) return;
    // The profile stays with the record, so no search has to read its text again.
    this.lexicon.add(slot, profileOf(record).terms);
    if (!vector) this.withoutVector.add(row);
  }

  private delete(ids: readonly string[]): void {
    const [removed, terms] = [new Set<Row>(), new Map<number, readonly string[]>()];
    for (const id of ids) {
      const slot = this.slots.get(id);
      if (slot === undefined) continue;
      const row = this.rows[slot] as Row;
      removed.add(row);
      if (isSearchable(row.record)) terms.set(slot, profileOf(row.record).terms);
      this.rows[slot] = undefined;
      this.free.push(slot);
      this.slots.delete(id);
      this.facets.delete(row.record);
      this.withoutVector.delete(row);
      this.sketches?.set(slot, undefined);
    }
    this.timeline.delete(removed);
    this.bySession.delete(removed);
    this.lexicon.delete(terms);
  }

  /** A list that holds every match, if the condition names ids or sessions. */
  private listed(where: Condition): Row[] | undefined {
    const { ids, session, or } = where;
    if (ids) return [...new Set(ids)].flatMap((id) => this.rows[this.slots.get(id) ?? -1] ?? []);
    const stretches = session ? [where] : sessionsAmong(or) && or;
    const rowsOf = ({ session = [], sequence }: Condition) =>
      session.flatMap((id) => this.bySession.stretch(id, sequence));
    return stretches && [...new Set(stretches.flatMap(rowsOf))];
  }
}
