import type { Session } from "../../../core/backend.js";
import { cancellable } from "../../../core/cancel.js";
import type { Condition } from "../../../core/filter.js";
import type { TermStatistics } from "../../../core/ranking/bm25.js";
import { B, inverseFrequency, K1 } from "../../../core/ranking/bm25.js";
import type { Position } from "../../../core/record.js";
import { PLACED, type Row, type Table } from "../driver.js";
import { holdsRecords } from "../marks.js";
import { afterSql, ORDER, toSql } from "../sql.js";
import { statisticsOf } from "../totals.js";
import { keyOf, type Stored, termKey, toRow, unescaped, vectorText } from "./columns.js";
import type { Query } from "./database.js";
import { decode } from "./faults.js";
import { type Place, readTotals, writeTotals } from "./place.js";
import { statement } from "./statement.js";
import { buildVectorIndex, type Growth, halved, MOST_CANDIDATES, wantsVectorIndex } from "./vector-index.js";
import { write } from "./writer.js";

const NEWEST_FIRST = ORDER.map((column) => `${column} DESC`).join();
/** Candidates asked of the vector index for each row wanted, since filters apply to what it returns. */
const OVERFETCH = 4;

/** One scope's rows, in a table that all scopes share. */
export class PostgresTable implements Table {
  private readonly records: string;
  private readonly counting = new Map<string, Promise<TermStatistics>>();
  /** Set by a write after which the scope should have a vector index. */
  private growth?: Growth;

  constructor(
    private readonly place: Place,
    private readonly query: Query = place.database.query,
  ) {
    this.records = `${place.schema}.records`;
  }

  read(where: Condition, { limit, after, vectors }: { limit?: number; after?: Position; vectors?: boolean } = {}) {
    const { values, dialect, predicate } = statement(this.place.scope);
    const rest = after ? `AND ${afterSql(after, dialect)}` : "";
    return this.rows(`WHERE ${predicate(where)} ${rest} ORDER BY ${ORDER} LIMIT ${limit ?? "ALL"}`, values, vectors);
  }

  async nearest(vector: Float32Array, where: Condition, limit: number): Promise<Row[]> {
    const { place } = this;
    const { values, bind, predicate } = statement(place.scope);
    const target = bind(vectorText(vector), `${place.pgvector}.vector`);
    const distance = `OPERATOR(${place.pgvector}.<#>)`;
    const ordered = `WHERE vector IS NOT NULL AND ${predicate(where)} ORDER BY`;

    const mayUseIndex = place.hasHalfvec && limit <= MOST_CANDIDATES / 2;
    if (mayUseIndex && wantsVectorIndex(await readTotals(place, this.query), vector.length)) {
      const order = ["vector", target].map((side) => halved(place, side, vector.length)).join(` ${distance} `);
      const found = await place.database.transaction(async (query) => {
        await query(`SET LOCAL hnsw.ef_search = ${Math.min(MOST_CANDIDATES, Math.max(limit, 100) * OVERFETCH)}`);
        return new PostgresTable(place, query).rows(`${ordered} ${order} LIMIT ${limit}`, values);
      });
      // Fewer means that the filter is narrow, and then an exact search is both right and quick.
      if (found.length === limit) return found;
    }
    return this.rows(`${ordered} vector ${distance} ${target}, ${NEWEST_FIRST} LIMIT ${limit}`, values);
  }

  async matching(terms: readonly string[], where: Condition, limit: number): Promise<Row[]> {
    const statistics = await this.statistics(terms);
    const known = terms.filter((term) => statistics.frequencies.get(term));
    if (known.length === 0) return [];
    const { values, bind, predicate } = statement(this.place.scope);
    const keys = bind(this.keys(known), "bigint[]");
    const rarities = known.map((term) => inverseFrequency(term, statistics));
    const [k1, b, average] = [K1, B, statistics.averageLength].map((value) => bind(value, "float8"));
    const bm25 = `(
      SELECT sum(rarity * (n * (${k1} + 1) / (n + ${k1} * (1 - ${b} + ${b} * cardinality(terms) / ${average}))))
      FROM (
        SELECT rarity, cardinality(array_positions(terms, term)) AS n
        FROM unnest(${keys}, ${bind(rarities, "float8[]")}) AS asked(term, rarity) WHERE term = ANY(terms)
      ) held)`;
    const order = `${bm25} DESC, ${NEWEST_FIRST}`;
    return this.rows(`WHERE terms && ${keys} AND ${predicate(where)} ORDER BY ${order} LIMIT ${limit}`, values);
  }

  /** A search asks twice at once, and is answered by one count. */
  statistics(terms: readonly string[]): Promise<TermStatistics> {
    const asked = JSON.stringify(terms);
    const counted = this.counting.get(asked) ?? this.count(terms).finally(() => this.counting.delete(asked));
    this.counting.set(asked, counted);
    return counted;
  }

  async speakers() {
    return (await readTotals(this.place, this.query)).speakers.map(([name]) => name);
  }

  async sessions(where: Condition): Promise<Session[]> {
    const { values, predicate } = statement(this.place.scope);
    const found = await this.query<Session>(
      `SELECT session AS id, min(said) AS first, max(said) AS last, count(*)::integer AS turns
        FROM ${this.records} WHERE session <> '' AND said <> '' AND ${predicate(where)}
        GROUP BY session ORDER BY first, session`,
      values,
    );
    return found.map((session) => ({ ...session, id: unescaped(session.id) }));
  }

  async lastSequences(sessions: readonly string[]) {
    const { scope } = this.place;
    const { values, bind, dialect } = statement(scope);
    const keys = sessions.map((session) => keyOf(scope, "session", session));
    const found = await this.query<{ last: number | null }>(
      `SELECT (SELECT greatest(sequence, 0)::float8 FROM ${this.records}
            WHERE session_key = asked.key AND ${toSql(PLACED, dialect)} ORDER BY sequence DESC LIMIT 1) AS last
        FROM unnest(${bind(keys, "uuid[]")}) WITH ORDINALITY AS asked(key, place) ORDER BY place`,
      values,
    );
    return new Map(found.flatMap(({ last }, index) => (last === null ? [] : [[sessions[index] ?? "", last]])));
  }

  async unembedded(limit: number) {
    if ((await readTotals(this.place, this.query)).pending === 0) return [];
    return this.rows(`WHERE scope = $1 AND pending LIMIT ${limit}`, [this.place.scope], false);
  }

  async exclusively<Value>(work: (locked: Table) => Promise<Value>, signal?: AbortSignal): Promise<Value> {
    const { place } = this;
    const run = async (query: Query) => {
      const locked = new PostgresTable(place, query);
      return { value: await work(locked), growth: locked.growth };
    };
    const lock = `${place.schema} ${place.scope}`;
    const { value, growth } = await place.database.transaction(run, { lock, signal });
    if (!growth) return value;
    // The write is committed, so neither a failure nor the signal may make it look as if it were not.
    const building = buildVectorIndex(place, growth).catch(() => {});
    await cancellable(() => building, signal).catch(() => {});
    return value;
  }

  async write(put: readonly Row[], remove: readonly string[]) {
    const totals = await write(this.place, this.query, put, remove);
    const dimension = put.find(({ vector }) => vector)?.vector?.length;
    if (dimension && wantsVectorIndex(totals, dimension)) {
      this.growth = { dimension, written: put.length, documents: totals.documents };
    }
  }

  /** Deleted rows are beyond any query. Their bytes are the server's to reclaim: see docs/scale.md. */
  async purge() {
    const totals = await readTotals(this.place, this.query);
    if (totals.name === undefined || totals.documents > 0 || (await holdsRecords(this))) return;
    await writeTotals(this.place, this.query, { ...totals, name: undefined });
  }

  async needsTending() {
    const { place } = this;
    return place.name !== undefined && !(await readTotals(place, this.query)).name && holdsRecords(this);
  }

  async tend() {
    const { place, query } = this;
    if (await this.needsTending())
      await writeTotals(place, query, { ...(await readTotals(place, query)), name: place.name });
  }

  private keys(terms: readonly string[]): string[] {
    return terms.map((term) => termKey(this.place.scope, term));
  }

  private async count(terms: readonly string[]): Promise<TermStatistics> {
    const [totals, counts] = await Promise.all([
      readTotals(this.place, this.query),
      this.query<{ holders: number }>(
        `SELECT (SELECT count(*)::integer FROM ${this.records} WHERE terms @> ARRAY[term]) AS holders
          FROM unnest($1::bigint[]) WITH ORDINALITY AS asked(term, place) ORDER BY place`,
        [this.keys(terms)],
      ),
    ]);
    return statisticsOf(totals, new Map(terms.map((term, index) => [term, counts[index]?.holders ?? 0])));
  }

  /** The subquery keeps vectors from being encoded for rows that the limit then drops. */
  private async rows(clauses: string, values: unknown[], vectors = true): Promise<Row[]> {
    const text = vectors
      ? `SELECT record, ${this.place.pgvector}.vector_send(vector) AS vector
          FROM (SELECT record, vector, ${ORDER} FROM ${this.records} ${clauses}) found ORDER BY ${ORDER}`
      : `SELECT record FROM ${this.records} ${clauses}`;
    const stored = await this.query<Stored>(text, values);
    return decode(this.place.database, () => stored.map(toRow));
  }
}
