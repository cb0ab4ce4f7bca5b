import { EVIDENCE, mergeEvidence } from "../controllers/shared/evidence.js";
import { rerankEvidence } from "../controllers/shared/rerank.js";
import { idsOf, type MemoryRecord } from "../core/record.js";
import type { Search } from "./runtime/lookup.js";
import type { Run } from "./runtime/run.js";
import { step } from "./runtime/step.js";

export const inOrder = (records: readonly MemoryRecord[], { ids }: { ids: string[] }): MemoryRecord[] =>
  records.toSorted((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));

/** One search, in the best order that the reasoner can give for free. */
export async function lookUp(run: Run, query: string, search: Partial<Search> = {}): Promise<MemoryRecord[]> {
  const records = await run.memory.search(query, { k: EVIDENCE, ...search });
  if (records.length < 2) return records;
  return inOrder(records, await run.judge(rerankEvidence, { query, records }));
}

export const searchReport = (query: string, found: readonly MemoryRecord[]) => ({
  note: `Searched for ${JSON.stringify(query)} and found ${found.length} new records.`,
  detail: { query, found: idsOf(found) },
});

/** Searches for the state's `query`, leaving out the records that are already in its `evidence`. */
export const retrieve = step(async ({ query, evidence }, run) => {
  const found = await lookUp(run, query, { exclude: idsOf(evidence) });
  return { evidence: mergeEvidence(evidence, found), ...searchReport(query, found) };
});
