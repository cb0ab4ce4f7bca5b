import { z } from "zod";
import { workingContext } from "../../controllers/scaffold/context.js";
import { parse } from "../../core/errors.js";
import { fold } from "./fold.js";
import { recall } from "./recall.js";

export { ScaffoldState } from "./state.js";

const Options = z.strictObject({
  /** The first three folds happen above this many tokens. */
  threshold: z.int().min(1).default(10_240),
  /** What every third fold adds to the threshold. */
  growth: z.int().min(0).default(3_072),
  /** The most that the threshold can be. A chat model's `promptTokens` lowers it. */
  ceiling: z.int().min(1).default(32_768),
  /** The newest rounds, which a fold leaves as they are. */
  keep: z.int().min(0).default(2),
  /** Added to the prompt that writes snapshots. */
  instructions: z.string().optional(),
  /** What a recall takes from each of its two paths. */
  k: z.int().min(1).default(8),
  /** The cosine above which a statement matches a query. */
  similarity: z.number().min(0).max(1).default(0.4),
  /** `false` matches by words alone. */
  embeddings: z.boolean().default(true),
});

/**
 * The parts of "Cognitive Scaffold: From Fluid Context to Crystallized Memory for Long-Horizon DeepResearch Agents"
 * (ACL 2026), for a loop whose state is `ScaffoldState`: two nodes, and the sections of its prompt.
 */
export function scaffold(options: z.input<typeof Options> = {}) {
  const { k, similarity, embeddings, ...folding } = parse(Options, options, "scaffold options");
  return { fold: fold(folding), recall: recall({ k, similarity, embeddings }), workingContext };
}
