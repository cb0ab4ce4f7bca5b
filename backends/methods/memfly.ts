import { z } from "zod";
import type { CallOptions, Store } from "../../core/backend.js";
import { allTopics, keepTopics } from "./memfly/kept-topics.js";
import { indexKeywords } from "./memfly/keywords.js";
import { mergeOrLink, writeNotes } from "./memfly/notes.js";
import { type Pathways, searchNotes } from "./memfly/search.js";
import { methodOptions } from "./parts/host.js";
import { methodMemory } from "./parts/memory.js";
import type { MethodMemory, MethodOptions } from "./parts/method.js";

export interface MemflyOptions extends MethodOptions, Partial<Pathways> {}

interface Memfly {
  /** The notes' keywords, grouped into topics, largest first. */
  topics(options?: CallOptions): Promise<string[][]>;
}

/** With the default embedder "children" and "kid" score 0.61, and unrelated nouns up to 0.47. */
const SIMILARITY = 0.5;

/** MemFly: notes that are merged or linked as they arrive, and found by topic, keyword and link. */
export function memfly(store: Store, options: MemflyOptions = {}): MethodMemory<Memfly> {
  const { parseQueries, expand, similarity, ...common } = methodOptions("memfly", options, {
    parseQueries: z.boolean().default(false),
    expand: z.boolean().default(true),
    similarity: z.number().min(0).max(1).default(SIMILARITY),
  });
  return methodMemory(
    store,
    common,
    {
      name: "memfly",
      batch: 30,
      prepare: writeNotes,
      async apply(_, work, notes) {
        await keepTopics(work, await mergeOrLink(work, notes));
        for (const note of notes) indexKeywords(work, note);
      },
      search: (search) => searchNotes(search, { parseQueries, expand, similarity }),
    },
    ({ read }): Memfly => ({
      topics: (options) => read(allTopics, options),
    }),
  );
}
