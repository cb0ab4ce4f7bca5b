import { z } from "zod";
import { idsOf, type MemoryRecord } from "../../core/record.js";
import { judgment, type LocalModels } from "../../models/judgment.js";
import { Records } from "./asked.js";
import { reorder } from "./evidence.js";
import { RERANK } from "./evidence-weights.js";
import { relevance } from "./relevance.js";

/** The reader weighs sentences afresh, so reading more records here gains next to nothing. With none, it does worse. */
const DEPTH = 3;

/** The signals of the first few records. */
export async function rerankSignals(query: string, records: readonly MemoryRecord[], models: LocalModels) {
  const logits = await relevance(query, records, DEPTH, models);
  return logits.map((logit, place) => ({ place: -Math.log1p(place), logit }));
}

/** Reorders what a search found. A chat model reads all of the records anyway, so for it their order stands. */
export const rerankEvidence = judgment({
  name: "rerank_evidence",
  input: z.object({ query: z.string(), records: Records }),
  output: z.object({ ids: z.array(z.string()) }),
  chat: ({ records }) => ({ ids: idsOf(records) }),
  async local({ query, records }, models) {
    return { ids: reorder(records, await rerankSignals(query, records, models), RERANK).map(({ id }) => id) };
  },
});
