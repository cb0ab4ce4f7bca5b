import { profileOf } from "../../core/english/profile.js";
import { compact } from "../../core/fields.js";
import type { Condition } from "../../core/filter.js";
import { bm25 } from "../../core/ranking/bm25.js";
import { chronologically, type MemoryRecord } from "../../core/record.js";
import { terms, words } from "../../core/terms.js";
import { dot } from "../../core/vectors.js";
import type { Table } from "../stores/driver.js";
import { type Candidate, gather, narrowed, POOL } from "./pool.js";
import { readQuery } from "./query.js";
import type { Search } from "./request.js";
import { measure, type Signals } from "./signals.js";
import { WITH_VECTORS, WORDS_ALONE } from "./weights.js";

export interface Request extends Search {
  where: Condition;
  /** Gives `undefined` when there is no embedder. */
  embed(text: string): Promise<Float32Array | undefined>;
}

type Scored = { record: MemoryRecord; score: number; similarity?: number };

/** More than the signals can make up, so that what was typed exactly comes first. */
const EXACT = 20;
/** From `weight` 0 to 1 is worth about as much as from no match to a good one. */
const WEIGHT = 4;

/** Asked for after the query is embedded, so that what was erased meanwhile is not found. */
const sourceOf = async (table: Table, where: Condition) => (await table.forSearch?.(where)) ?? table;

/** The candidates for a hybrid search, with their signals. The weights are fitted on these. */
export async function survey(
  table: Table,
  { text, k, where, now, timeZone, embed }: Omit<Request, "exclude" | "mode">,
) {
  const speakers = (await table.speakers()).toSorted();
  const query = readQuery(text, speakers, timeZone, now);
  const vector = await embed(query.gist);
  const source = await sourceOf(table, where);
  const pool = await gather(source, query, { where, size: Math.max(POOL, k), vector, crowd: speakers.length > 2 });
  return { candidates: pool.candidates, signals: measure(query, pool), weights: vector ? WITH_VECTORS : WORDS_ALONE };
}

/** 3 for the query itself, 2 for its words in order, and 1 for holding all of a query that is only keywords. */
function exactness(text: string): (candidate: Candidate) => number {
  const [typed, wanted] = [words(text), terms(text)];
  const keywords = wanted.length > 0 && wanted.length === typed.length;
  return ({ record, profile }) => {
    if (!wanted.every((term) => profile.terms.includes(term))) return 0;
    if (record.text.trim() === text.trim()) return 3;
    const same = typed.length > 0 && profile.terms.length === wanted.length;
    return same && words(record.text).join(" ") === typed.join(" ") ? 2 : Number(keywords);
  };
}

async function hybrid(table: Table, request: Request): Promise<Scored[]> {
  const { candidates, signals, weights } = await survey(table, request);
  const factors = Object.keys(signals[0] ?? {}).map((name) => weights[name as keyof Signals]);
  const exact = exactness(request.text);
  return candidates.map((candidate, index) => {
    const { record, similarity } = candidate;
    const fitted = Object.values(signals[index] ?? {}).reduce(
      (sum, value, place) => sum + (factors[place] ?? 0) * value,
      0,
    );
    return { record, similarity, score: fitted + EXACT * exact(candidate) + WEIGHT * ((record.weight ?? 0.5) - 0.5) };
  });
}

async function lexical(table: Table, { text, k, where }: Request): Promise<Scored[]> {
  const query = [...new Set(terms(text))];
  if (query.length === 0) return [];
  const source = await sourceOf(table, where);
  const [statistics, rows] = await Promise.all([
    source.statistics(query),
    source.matching(query, where, Math.max(POOL, k)),
  ]);
  const score = bm25(query, statistics);
  return rows.map(({ record }) => ({ record, score: score(profileOf(record).terms) }));
}

/** Falls back on words when there is no embedder. */
async function semantic(table: Table, request: Request): Promise<Scored[]> {
  const vector = await request.embed(request.text);
  if (!vector) return lexical(table, request);
  const source = await sourceOf(table, request.where);
  return (await source.nearest(vector, request.where, Math.max(POOL, request.k))).map((row) => {
    const similarity = row.vector ? dot(vector, row.vector) : 0;
    return { record: row.record, score: similarity, similarity };
  });
}

/** The one ranking of every store: the table proposes candidates, and they are scored here. Ties go to the newer. */
export async function rank(table: Table, request: Request): Promise<MemoryRecord[]> {
  const { k, exclude, mode } = request;
  const where = exclude.length > 0 ? narrowed(request.where, { not: { ids: [...exclude] } }) : request.where;
  const scored = await { hybrid, lexical, semantic }[mode](table, { ...request, where });
  return scored
    .sort((a, b) => b.score - a.score || chronologically(b.record, a.record))
    .slice(0, k)
    .map(({ record, ...scores }) => compact({ ...record, ...scores }));
}
