import type { Table as Stored } from "@lancedb/lancedb";
import type { Warning } from "../../../core/errors.js";
import type { Condition } from "../../../core/filter.js";
import type { TermStatistics } from "../../../core/ranking/bm25.js";
import type { Position } from "../../../core/record.js";
import { excludesInternal, oldestFirst, PLACED, type Row, type StoredScope, type Table } from "../driver.js";
import { holdsRecords } from "../marks.js";
import { summariseSessions } from "../sessions.js";
import { afterSql, ORDER } from "../sql.js";
import { column, HOLDS_RECORD, rowColumns, toPositions, toRows } from "./columns.js";
import type { Database } from "./database.js";
import { dialect } from "./dialect.js";
import { reread } from "./faults.js";
import { bestMatches, termStatistics } from "./lexical.js";
import { toPlannedSql } from "./months.js";
import { readSummary, type Summary } from "./summary.js";
import { Writer } from "./writer.js";

/** How many candidates of the vector index are checked against their exact vectors, for each one returned. */
const REFINE = 4;
/** Partitions of the vector index that are always searched. More are, until enough rows pass the filter. */
const PROBES = 48;

const OLDEST_FIRST = ORDER.map((columnName) => ({ columnName }));

const predicate = (where: Condition) => (where.status ? "" : `${HOLDS_RECORD} AND `) + toPlannedSql(where);

/** One scope's table. It does not exist until something is written to it. */
export class LanceTable implements Table {
  private readonly writer: Writer;
  private readonly known = new Map<string, Promise<unknown>>();
  private knownAt?: number;

  constructor(
    private readonly database: Database,
    private readonly name: string,
    onWarning: (warning: Warning) => void,
    /** The scope's path as JSON, if it is to be recorded. */
    private readonly scope?: string,
  ) {
    this.writer = new Writer(database, name, onWarning, scope);
  }

  read(
    where: Condition,
    { limit, after, vectors = false }: { limit?: number; after?: Position; vectors?: boolean } = {},
  ) {
    return this.reading<Row[]>([], async (table) => {
      if (limit === 0) return [];
      const query = table.query().where(predicate(where) + (after ? ` AND ${afterSql(after, dialect)}` : ""));
      // Without row ids, LanceDB 0.37 cannot plan a sort of rows that an index selected.
      if (limit !== undefined && limit < 2 ** 31) query.withRowId().orderBy(OLDEST_FIRST).limit(limit);
      return toRows(await query.select(await rowColumns(table, vectors)).toArrow()).sort(oldestFirst);
    });
  }

  async forSearch(where: Condition): Promise<Table> {
    if (!excludesInternal(where)) return this;
    const mirrored = (table: Stored) => this.database.mirrors.current(this.name, table, () => this.summary(table));
    return (await this.reading(undefined, mirrored)) ?? this;
  }

  nearest(vector: Float32Array, where: Condition, limit: number) {
    return this.reading<Row[]>([], async (table) => {
      const { documents, pending } = await this.summary(table);
      if (limit === 0 || documents === pending) return [];
      const wanted = Math.min(limit, documents);
      const query = table.vectorSearch(vector).column("vector").distanceType("dot").refineFactor(REFINE);
      query.maximumNprobes(0).minimumNprobes(PROBES);
      return toRows(await query.where(predicate(where)).select(["record", "vector"]).limit(wanted).toArrow());
    });
  }

  matching(terms: readonly string[], where: Condition, limit: number) {
    return this.reading<Row[]>([], async (table) => {
      const statistics = await this.frequencies(table, terms);
      const wanted = Math.min(limit, statistics.documents);
      const ids = wanted ? await bestMatches(this.database.library, table, statistics, predicate(where), wanted) : [];
      if (ids.length === 0) return [];
      // The filter is applied again, in case a row was replaced meanwhile.
      const query = table.query().where(predicate({ ...where, ids }));
      return toRows(await query.select(await rowColumns(table)).toArrow());
    });
  }

  statistics(terms: readonly string[]) {
    const none = { documents: 0, averageLength: 0, frequencies: new Map(terms.map((term) => [term, 0])) };
    return this.reading<TermStatistics>(none, (table) => this.frequencies(table, terms));
  }

  speakers() {
    return this.reading([], async (table) => (await this.summary(table)).speakers.map(([name]) => name));
  }

  sessions(where: Condition) {
    return this.reading([], async (table) => {
      const query = table.query().where(predicate(where));
      return summariseSessions(toPositions(await query.select([...ORDER]).toArrow()));
    });
  }

  lastSequences(sessions: readonly string[]) {
    return this.reading(new Map<string, number>(), async (table) => {
      const query = table.query().where(predicate({ ...PLACED, session: [...sessions] }));
      // Nearly every add is to one session, which may be very long.
      if (sessions.length === 1)
        query
          .withRowId()
          .orderBy([{ columnName: "sequence", ascending: false }])
          .limit(1);
      const found = await query.select(["session", "sequence"]).toArrow();
      const sequences = column<bigint>(found, "sequence");
      const last = new Map<string, number>();
      for (const [index, session] of column(found, "session").entries()) {
        last.set(session, Math.max(last.get(session) ?? 0, Number(sequences[index])));
      }
      return last;
    });
  }

  unembedded(limit: number) {
    return this.reading<Row[]>([], async (table) => {
      if ((await this.summary(table)).pending === 0) return [];
      return toRows(await table.query().where("pending").select(["record"]).limit(limit).toArrow());
    });
  }

  exclusively<Value>(work: (locked: Table) => Promise<Value>, signal?: AbortSignal): Promise<Value> {
    return this.database.exclusively(this.name, () => work(this), signal);
  }

  write(put: readonly Row[], remove: readonly string[], { erases = false } = {}) {
    return this.writer.write(put, remove, erases);
  }

  async purge() {
    this.database.mirrors.drop(this.name);
    await this.writer.purge(!(await this.describe()).holdsRecords);
  }

  describe(): Promise<StoredScope> {
    return this.reading<StoredScope>({ holdsRecords: false }, async (table) => {
      const { name, documents, erasing } = await this.summary(table);
      return { name, holdsRecords: documents > 0 || (await holdsRecords(this)), unpurged: erasing ? this : undefined };
    });
  }

  async needsTending() {
    const found = await this.describe();
    return this.lacksName(found) || found.unpurged !== undefined;
  }

  async tend() {
    const found = await this.describe();
    if (this.lacksName(found)) await this.writer.recordName();
    if (found.unpurged) await this.purge();
  }

  private lacksName({ name, holdsRecords }: StoredScope): boolean {
    return holdsRecords && name === undefined && this.scope !== undefined;
  }

  private reading<Value>(whenAbsent: Value, read: (table: Stored) => Promise<Value>): Promise<Value> {
    return reread(this.database.label, async () => {
      const table = await this.database.open(this.name);
      return table ? read(table) : whenAbsent;
    });
  }

  private summary(table: Stored): Promise<Summary> {
    return this.remember(table, "summary", () => readSummary(table));
  }

  private frequencies(table: Stored, terms: readonly string[]): Promise<TermStatistics> {
    const count = async () => termStatistics(table, await this.summary(table), terms);
    return this.remember(table, JSON.stringify(terms), count);
  }

  /** Shares a result between the reads of one search, for as long as nobody writes. */
  private async remember<Value>(table: Stored, key: string, compute: () => Promise<Value>): Promise<Value> {
    const version = await table.version();
    if (version !== this.knownAt || this.known.size > 256) this.known.clear();
    this.knownAt = version;
    const value = (this.known.get(key) as Promise<Value> | undefined) ?? compute();
    this.known.set(key, value);
    return value.catch((error) => {
      this.known.delete(key);
      throw error;
    });
  }
}
