import { z } from "zod";
import type { MemoryRecord } from "../../core/record.js";
import { judgment, type LocalModels } from "../../models/judgment.js";
import { Records } from "./asked.js";
import { reorder } from "./evidence.js";
import { relevance } from "./relevance.js";

/** From evals/fitting/fit-evidence.ts. */
export const RERANK = { place: 1.13, logit: 0.29 };

/** Reading twice as many gained nothing in the first ten. */
const DEPTH = 14;

/** The signals of the first few records. */
export async function rerankSignals(query: string, records: readonly MemoryRecord[], models: LocalModels) {
  const logits = await relevance(query, records, DEPTH, models);
  return logits.map((logit, place) => ({ place: -Math.log1p(place), logit }));
}

/** Reorders what a search found. Local only: a chat model reads all of the records anyway. */
export const rerankEvidence = judgment({
  name: "rerank_evidence",
  input: z.object({ query: z.string(), records: Records }),
  output: z.object({ ids: z.array(z.string()) }),
  prompt: "Order the records by how much they help to answer the query, best first, and give their ids.",
  async local({ query, records }, models) {
    return { ids: reorder(records, await rerankSignals(query, records, models), RERANK).map(({ id }) => id) };
  },
});
