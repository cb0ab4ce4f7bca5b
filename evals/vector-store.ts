import { fromVectorStore } from "../backends/adapters/langchain.js";
import type { Backend } from "../core/backend.js";
import { missingPeer } from "../core/errors.js";
import type { Ingestion } from "./ingestion.js";
import { embedTurns } from "./plain-search.js";

/** LangChain's own in-memory vector store behind our adapter, with one document for each turn. */
export async function vectorStore(given: Ingestion): Promise<Backend> {
  const { MemoryVectorStore } = await import("@langchain/classic/vectorstores/memory").catch(
    missingPeer("@langchain/classic"),
  );
  const store = new MemoryVectorStore(given.embeddings);
  await store.addVectors(
    await embedTurns(given),
    given.turns.map(({ id, text, metadata: _, ...metadata }) => ({ id, pageContent: text, metadata })),
  );
  return fromVectorStore(store);
}
