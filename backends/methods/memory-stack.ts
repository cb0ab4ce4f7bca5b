import { z } from "zod";
import type { Store } from "../../core/backend.js";
import { Name } from "../../core/fields.js";
import { typedFacts } from "./memory-stack/facts.js";
import { linkFacts, type Thresholds } from "./memory-stack/relations.js";
import { type Stages, searchStack } from "./memory-stack/search.js";
import { methodOptions } from "./parts/host.js";
import { methodMemory } from "./parts/memory.js";
import type { MethodMemory, MethodOptions } from "./parts/method.js";

export interface MemoryStackOptions extends MethodOptions, Partial<Thresholds>, Partial<Stages> {}

const Cosine = z.number().min(0).max(1);

/** MemoryStack: typed facts that rules link and supersede, ranked by several signals and by the kind of query. */
export function memoryStack(store: Store, options: MemoryStackOptions = {}): MethodMemory {
  const { related, sameTopic, assistant, rephrase, rerank, ...common } = methodOptions("memoryStack", options, {
    // Chosen by reading the closest pairs of facts on the sample in docs/internals/methods.md.
    related: Cosine.default(0.7),
    sameTopic: Cosine.default(0.75),
    assistant: Name.default("assistant"),
    rephrase: z.boolean().default(false),
    rerank: z.boolean().default(false),
  });
  return methodMemory(store, common, {
    name: "memoryStack",
    batch: 30,
    prepare: (turns, view) => typedFacts(turns, view, assistant),
    apply: (_, work, facts) => linkFacts(work, facts, { related, sameTopic }),
    search: (search) => searchStack(search, { assistant, rephrase, rerank }),
  });
}
