import { join } from "node:path";
import type { EmbeddingsInterface } from "@langchain/core/embeddings";
import { cachedEmbeddings } from "../backends/stores/embedding-cache.js";
import { cacheFolder } from "../models/local/cache.js";
import { localEmbeddings } from "../models/local/embedder.js";

/** About 64,000 turns. All of it is read for each question, and a longer history is better imported. */
const LIMIT_BYTES = 100_000_000;

/** The embedder for files that are read anew for each question, unless the user has turned its cache off. */
export function embeddingsForFiles(noCache: boolean | undefined): EmbeddingsInterface {
  if (noCache || process.env.RECOLLECT_NO_VECTOR_CACHE) return localEmbeddings();
  return cachedEmbeddings(localEmbeddings(), { folder: join(cacheFolder(), "file-vectors"), limit: LIMIT_BYTES });
}
