import { fuse } from "../../../core/ranking/fuse.js";
import { idsOf, type MemoryRecord, STATUSES } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import type { SearchView } from "./search-view.js";

export type Scored = MemoryRecord & { score: number };

export const bestFirst = <Item extends Scored>(records: readonly Item[]): Item[] =>
  records.toSorted((a, b) => b.score - a.score);

/** The separate searches that the caller's `mode` allows. */
export const modesOf = ({ options: { mode = "hybrid" } }: SearchView) =>
  mode === "hybrid" ? (["semantic", "lexical"] as const) : [mode];

/** Each value as a share of the greatest. */
function shares(values: readonly number[]): number[] {
  const most = Math.max(Number.MIN_VALUE, ...values);
  return values.map((value) => Math.max(0, value) / most);
}

/**
 * The same records, each with its cosine to the query where the store has vectors. It is measured as the turns' is, which
 * in a hybrid search is without the speakers' names. Otherwise any fact about the person asked about would rival them.
 */
export async function withCosines<Found extends MemoryRecord>(search: SearchView, records: readonly Found[]) {
  if (records.length === 0) return [];
  const filter = { ids: idsOf(records), status: STATUSES };
  const { query, options, unfiltered } = search;
  const mode = options.mode === "semantic" ? "semantic" : "hybrid";
  const found = await unfiltered.find(query, filter, {
    k: records.length,
    mode,
    now: options.now,
    timeZone: options.timeZone,
  });
  const cosines = new Map(found.map(({ id, similarity }) => [id, similarity]));
  return records.map((record) => ({ ...record, similarity: cosines.get(record.id) }));
}

/** The share of the query's terms that each record holds. A term that many hold, such as a speaker's name, counts less. */
function coverage(query: string, records: readonly MemoryRecord[]): number[] {
  const held = records.map(({ text }) => new Set(terms(text)));
  const asked = terms(query).map((term) => ({ term, weight: 1 / (held.filter((one) => one.has(term)).length || 1) }));
  const total = (some: typeof asked) => some.reduce((sum, { weight }) => sum + weight, 0);
  return held.map((one) => total(asked.filter(({ term }) => one.has(term))) / (total(asked) || 1));
}

/**
 * Fuses rankings into a score from 0 to 1 that other signals may multiply. Fused ranks alone put the tenth record within
 * 13% of the first, however far off it is, so they are scaled by closeness to the query in meaning or in words.
 */
export async function matches(search: SearchView, lists: readonly (readonly MemoryRecord[])[]): Promise<Scored[]> {
  const fused = await withCosines(search, fuse(lists));
  const ranks = shares(fused.map(({ score }) => score));
  const meaning = shares(fused.map(({ similarity = 0 }) => similarity));
  const closeness = shares(coverage(search.query, fused).map((share, index) => Math.max(share, meaning[index] ?? 0)));
  return fused.map((record, index) => ({
    ...record,
    score: (ranks[index] ?? 0) * (closeness[index] ?? 0) ** 2,
  }));
}
