import { type Profile, profileOf } from "../../core/english/profile.js";
import type { Condition } from "../../core/filter.js";
import type { TermStatistics } from "../../core/ranking/bm25.js";
import type { MemoryRecord } from "../../core/record.js";
import { dot } from "../../core/vectors.js";
import { oldestFirst, type Row, type Table } from "../stores/driver.js";
import { around, saidNear } from "./dates.js";
import type { Query } from "./query.js";
import { type Wording, wordingFor } from "./wording.js";

/** Candidates taken from each index. */
export const POOL = 100;
/** How many of the best candidates bring their neighbours in, and from how many turns away. */
const SEEDS = 30;
const REACH = 2;
/** Cosines closer together than this are not stretched apart. */
const LEAST_SPREAD = 0.05;

/** A record with its own match to the query. */
export interface Candidate extends Row {
  profile: Profile;
  wording: Wording;
  similarity?: number;
  /** BM25, as a share of the best. */
  lexical: number;
  /** The cosine, on a scale from the pool's last (0) to its first (1), so that any embedder fits the weights. */
  semantic: number;
  /** Both together, from 0 to 1. */
  match: number;
}

export interface Pool {
  /** Oldest first, so that sums come out the same on every store. */
  candidates: Candidate[];
  statistics: TermStatistics;
}

export const narrowed = (where: Condition, more: Condition): Condition => ({
  ...where,
  and: [...(where.and ?? []), more],
});

/** A row with what does not depend on the other rows. */
type Measured = Omit<Candidate, "lexical" | "semantic" | "match">;

/** Gives the function that measures the rows that it has not met before. */
function measurer(query: Query, statistics: TermStatistics, asked?: Float32Array) {
  const wordingOf = wordingFor(query.terms, statistics);
  const met = new Set<string>();
  const isNew = ({ record: { id } }: Row) => !met.has(id) && met.add(id);
  return (rows: readonly Row[]): Measured[] =>
    rows.filter(isNew).map(({ record, vector }) => {
      const profile = profileOf(record);
      const similarity = asked && vector && dot(asked, vector);
      return { record, vector, profile, wording: wordingOf(profile.terms), similarity };
    });
}

function compare(measured: readonly Measured[], hybrid: boolean): Candidate[] {
  const bestWords = measured.reduce((best, { wording }) => Math.max(best, wording.bm25), 0) || 1;
  const similarities = measured.map(({ similarity }) => similarity).filter((cosine) => cosine !== undefined);
  const cosines = new Float64Array(similarities).sort();
  const [first = 0, last = 0] = [cosines.at(-1), cosines.at(-POOL) ?? cosines[0]];
  const spread = Math.max(first - last, LEAST_SPREAD);
  return measured.map(({ record, vector, profile, wording, similarity }) => {
    const lexical = wording.bm25 / bestWords;
    const semantic = similarity === undefined ? 0 : Math.max(-1, 1 - (first - similarity) / spread);
    const match = hybrid ? (lexical + Math.max(0, semantic)) / 2 : lexical;
    return { record, vector, profile, wording, similarity, lexical, semantic, match };
  });
}

/** The turns within reach of these. */
function neighbourhood(records: readonly MemoryRecord[], where: Condition): Condition | undefined {
  const or = records.flatMap(({ session, sequence }) =>
    session === undefined || sequence === undefined
      ? []
      : { session: [session], sequence: { from: sequence - REACH, to: sequence + REACH + 1 } },
  );
  return or.length > 0 ? { or, and: [where] } : undefined;
}

/** The times and people asked about, whose records may have been crowded out. One of two speakers rarely is. */
function focusOf({ times, asked }: Query, crowd: boolean): Condition | undefined {
  const speaker = asked.length > 0 ? { speaker: asked } : undefined;
  if (times.length > 0) return { ...around(times), ...speaker };
  return crowd ? speaker : undefined;
}

/** Collects a bounded set of candidates, in two rounds of table calls. */
export async function gather(
  table: Table,
  query: Query,
  { where, size, vector, crowd }: { where: Condition; size: number; vector?: Float32Array; crowd: boolean },
): Promise<Pool> {
  const byWords = (within: Condition, limit: number) =>
    query.terms.length > 0 ? table.matching(query.terms, within, limit) : [];
  const byMeaning = vector && ((within: Condition, limit: number) => table.nearest(vector, within, limit));
  const focus = focusOf(query, crowd);
  const [statistics, ...lists] = await Promise.all([
    table.statistics(query.terms),
    byWords(where, size),
    byMeaning?.(where, size) ?? [],
    focus ? (byMeaning ?? byWords)(narrowed(where, focus), POOL / 2) : [],
  ]);
  const measure = measurer(query, statistics, vector);
  const hybrid = vector !== undefined;
  const found = lists.flatMap(measure);

  const promise = ({ record, match }: Candidate) =>
    match + 0.3 * (Number(query.asked.includes(record.speaker ?? "")) + saidNear(record, query.times));
  const seeds = compare(found, hybrid)
    .map((candidate) => ({ record: candidate.record, promise: promise(candidate) }))
    .sort((a, b) => b.promise - a.promise || oldestFirst(a, b))
    .slice(0, SEEDS)
    .map(({ record }) => record);
  const nearby = neighbourhood(seeds, where);
  const neighbours = nearby ? await table.read(nearby, { vectors: hybrid }) : [];
  return { candidates: compare([...found, ...measure(neighbours)].sort(oldestFirst), hybrid), statistics };
}
