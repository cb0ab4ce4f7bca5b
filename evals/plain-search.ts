import { createRequire } from "node:module";
import type { Backend } from "../core/backend.js";
import { terms } from "../core/terms.js";
import type { CheckedTurn } from "../core/turn.js";
import { dot, unit } from "../core/vectors.js";
import type { Ingestion } from "./ingestion.js";

/** The part of `wink-bm25-text-search` that we use. It ships no types. */
interface Wink {
  defineConfig(config: { fldWeights: Record<string, number> }): void;
  definePrepTasks(tasks: ((text: string) => string[])[]): void;
  addDoc(document: Record<string, string>, id: number): void;
  consolidate(): void;
  search(query: string, limit: number): [id: string, score: number][];
}

/** It refuses a smaller collection. */
const FEWEST_DOCUMENTS = 3;
/** As in the stores, so that both share cached vectors. */
const EMBEDDED_CHARACTERS = 8_000;
const BATCH = 256;

/** BM25 over each turn's speaker and text, stemmed and without stop words. */
export function plainBm25({ turns }: Pick<Ingestion, "turns">): Backend {
  const index: Wink = createRequire(import.meta.url)("wink-bm25-text-search")();
  index.defineConfig({ fldWeights: { text: 1 } });
  index.definePrepTasks([terms]);
  for (let id = 0; id < Math.max(FEWEST_DOCUMENTS, turns.length); id++) {
    index.addDoc({ text: `${turns[id]?.speaker ?? ""} ${turns[id]?.text ?? ""}` }, id);
  }
  index.consolidate();
  return { search: async (query, { k }) => index.search(query, k).flatMap(([id]) => turns[Number(id)] ?? []) };
}

export async function embedTurns({ turns, embeddings, signal }: Ingestion): Promise<number[][]> {
  const vectors: number[][] = [];
  for (let start = 0; start < turns.length; start += BATCH) {
    signal.throwIfAborted();
    const texts = turns.slice(start, start + BATCH).map(({ text }) => text.slice(0, EMBEDDED_CHARACTERS));
    vectors.push(...(await embeddings.embedDocuments(texts)));
  }
  return vectors;
}

const ROLES = new Set(["user", "assistant", "system", "tool"]);

/** Without its speaker's name, a question about Ana would find the turns that are said to her rather than by her. */
const signed = (turn: CheckedTurn): CheckedTurn =>
  turn.speaker && !ROLES.has(turn.speaker) ? { ...turn, text: `${turn.speaker}: ${turn.text}` } : turn;

/** The cosine of the question and each turn's speaker and text. */
export async function plainVectors(given: Ingestion): Promise<Backend> {
  const { turns, embeddings } = given;
  const vectors = (await embedTurns({ ...given, turns: turns.map(signed) })).map((vector) => unit(vector));
  return {
    async search(query, { k }) {
      const asked = unit(await embeddings.embedQuery(query));
      const similarities = vectors.map((vector) => (asked && vector ? dot(asked, vector) : -1));
      return turns
        .map((turn, index) => ({ ...turn, similarity: similarities[index] ?? -1 }))
        .sort((a, b) => b.similarity - a.similarity)
        .slice(0, k);
    },
  };
}
