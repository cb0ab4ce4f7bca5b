import { join } from "node:path";
import type { EmbeddingsInterface } from "@langchain/core/embeddings";
import { contentId } from "../../core/turn.js";
import { cacheFolder } from "../../models/local/cache.js";
import { checkVectors, nameOf } from "./embedder.js";
import { keyOf, VectorShelf } from "./vector-shelf.js";

export interface CacheOptions {
  /** Default: the one that evaluations share. */
  folder?: string;
  /** Bytes that the folder may hold. Default: no limit. */
  limit?: number;
}

/**
 * Keeps documents' vectors on disk, by embedder and a hash of the text. Queries are not kept, so that latencies stay
 * true. Nor is anything from an embedder that names no model, as it could not be told from another of its class.
 */
export function cachedEmbeddings(
  embeddings: EmbeddingsInterface,
  { folder = join(cacheFolder(), "embeddings-v2"), limit = Number.POSITIVE_INFINITY }: CacheOptions = {},
): EmbeddingsInterface & { identify(): Promise<string> } {
  const identify = () => nameOf(embeddings);
  let shelf: VectorShelf | undefined;
  return {
    identify,
    embedQuery: (text) => embeddings.embedQuery(text),
    async embedDocuments(texts) {
      const name = await identify();
      if (name === embeddings.constructor.name) return embeddings.embedDocuments(texts);
      // Hosted models can be asked for shorter vectors under the same name.
      shelf ??= new VectorShelf(join(folder, contentId(name, Reflect.get(embeddings, "dimensions"))), limit);
      const keyed = texts.map((text) => [keyOf(text), text] as const);
      const kept = await shelf.get(keyed.map(([key]) => key));
      const missing = new Map(keyed.filter(([key]) => !kept.has(key)));
      const vectors = missing.size > 0 ? await embeddings.embedDocuments([...missing.values()]) : [];
      checkVectors(vectors, missing.size);
      const made = new Map([...missing.keys()].map((key, index) => [key, Float32Array.from(vectors[index] ?? [])]));
      if (made.size > 0) await shelf.put(made);
      return keyed.map(([key]) => Array.from(kept.get(key) ?? made.get(key) ?? []));
    },
  };
}
