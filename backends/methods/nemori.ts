import { z } from "zod";
import type { Store } from "../../core/backend.js";
import { join, narrate } from "./nemori/episodes.js";
import { surprises } from "./nemori/surprise.js";
import { outlined } from "./parts/abridge.js";
import { methodOptions } from "./parts/host.js";
import { methodMemory } from "./parts/memory.js";
import type { MethodMemory, MethodOptions } from "./parts/method.js";
import { reconcile } from "./parts/reconcile.js";
import { episodesAndFacts } from "./parts/tiers.js";

export interface NemoriOptions extends MethodOptions {
  /** Turns that gather before they are divided into episodes. Default: 20. */
  buffer?: number;
  /** The cosine with an episode at which a stored fact is recalled to predict it. Default: 0.5. */
  similarity?: number;
}

/**
 * On the sample in docs/internals/methods.md, with the default embedder, earlier facts on an episode's subject score from 0.5 to
 * 0.76. Others about the same people score up to 0.57, and cost only tokens if they are recalled.
 */
const SIMILARITY = 0.5;
/** Episodes and facts take this share of a search. The rest is turns, those of the best episodes above all. */
const SHARE = 0.7;

/** Nemori: dated narrative episodes, and as facts only what memory failed to predict about them. */
export function nemori(store: Store, options: NemoriOptions = {}): MethodMemory {
  const { buffer, similarity, ...common } = methodOptions("nemori", options, {
    buffer: z.int().min(1).max(100).default(20),
    similarity: z.number().min(0).max(1).default(SIMILARITY),
  });
  return methodMemory(store, common, {
    name: "nemori",
    batch: buffer,
    buffers: true,
    shown: outlined,
    fillsPrompt: true,
    prepare: narrate,
    async apply(_, work, episodes) {
      const [unforeseen] = await Promise.all([surprises(work, episodes, similarity), join(work, episodes)]);
      await reconcile(work, unforeseen);
    },
    search: (search) => episodesAndFacts(search, SHARE),
  });
}
