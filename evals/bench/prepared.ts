/** The embedder of every contender. It hands out vectors that came with the job. */
import type { EmbeddingsInterface } from "@langchain/core/embeddings";
import { EMBEDDED_CHARACTERS } from "../../backends/stores/embedder.js";
import type { Embedded } from "./corpus.js";

/** Our stores embed only the start of a long turn. */
const keyOf = (text: string) => text.slice(0, EMBEDDED_CHARACTERS);

let prepared = new Map<string, Float32Array>();

export function prepare(texts: readonly Embedded[]): void {
  prepared = new Map(texts.map(({ text, vector }) => [keyOf(text), vector]));
}

function toArray(vector: ArrayLike<number> = []): number[] {
  const values = new Array<number>(vector.length);
  for (let axis = 0; axis < vector.length; axis++) values[axis] = vector[axis] as number;
  return values;
}

export const embed = (text: string): number[] => toArray(prepared.get(keyOf(text)));

export const embeddings: EmbeddingsInterface & { model: string } = {
  model: "bench-words",
  // One question is prepared at a time, and a store may reword it.
  embedQuery: async () => toArray([...prepared.values()][0]),
  embedDocuments: async (texts) => texts.map(embed),
};
