import { EVIDENCE, mergeEvidence } from "../controllers/shared/evidence.js";
import { isCrowded, repeatsLast } from "../controllers/shared/repeats.js";
import { rerankEvidence } from "../controllers/shared/rerank.js";
import { counted } from "../core/counted.js";
import { idsOf, type MemoryRecord } from "../core/record.js";
import { withHops } from "./hops.js";
import { withLater } from "./later.js";
import type { Search } from "./runtime/lookup.js";
import type { Run } from "./runtime/run.js";
import { step } from "./runtime/step.js";

export const inOrder = (records: readonly MemoryRecord[], { ids }: { ids: string[] }): MemoryRecord[] =>
  records.toSorted((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));

/** Records to ask for when the first few are all the same words. */
const PAST_REPEATS = 500;

/** One search, which looks deeper if what was said many times crowds the rest out. */
export async function searchPastRepeats(run: Run, query: string, search: Search): Promise<MemoryRecord[]> {
  const first = await run.memory.search(query, search);
  if (first.length < search.k || !isCrowded(first)) return first;
  const deep = await run.memory.search(query, { ...search, k: Math.max(search.k, PAST_REPEATS) });
  return repeatsLast(deep).slice(0, search.k);
}

/** The same, in the best order that the reasoner can give for free. */
export async function lookUp(run: Run, query: string, search: Partial<Search> = {}): Promise<MemoryRecord[]> {
  const records = await searchPastRepeats(run, query, { ...search, k: search.k ?? EVIDENCE });
  if (records.length < 2) return records;
  return inOrder(records, await run.judge(rerankEvidence, { query, records }));
}

/** The same, with whatever later records may overturn the best of those found. */
export async function lookUpLatest(run: Run, query: string, search: Partial<Search> = {}): Promise<MemoryRecord[]> {
  return withLater(run, query, await lookUp(run, query, search), search.k ?? EVIDENCE);
}

/** The same, with the records that hops lead to. A run's first search is made this way. */
export async function lookUpLinked(run: Run, query: string, search: Partial<Search> = {}): Promise<MemoryRecord[]> {
  const linked = await withHops(run, query, await lookUp(run, query, search), search.k ?? EVIDENCE);
  return linked.filter(({ id }) => !search.exclude?.includes(id));
}

export const searchReport = (query: string, found: readonly MemoryRecord[]) => ({
  note: `Searched for ${JSON.stringify(query)} and found ${counted(found.length, "new record")}.`,
  detail: { query, found: idsOf(found) },
});

const retrieving = (find: typeof lookUp) =>
  step(async ({ query, evidence }, run) => {
    const found = await find(run, query, { exclude: idsOf(evidence) });
    return { evidence: mergeEvidence(evidence, found), ...searchReport(query, found) };
  });

/** Searches for the state's `query`, hops on from it and looks for what came later, leaving out the records already in its `evidence`. */
export const retrieve = retrieving(lookUpLinked);

/** The same with one search alone, as `direct` makes. */
export const retrieveOnce = retrieving(lookUp);
