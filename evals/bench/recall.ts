import { Top } from "../../backends/stores/top-k.js";
import { dot, unit } from "../../core/vectors.js";
import { K } from "./contenders.js";
import type { Corpus, Embedded } from "./corpus.js";

/** Covers the rounding in another library's cosines. */
const SLACK = 0.001;

export interface Question extends Embedded {
  /** The ids of the K turns that are nearest to it. */
  exact: string[];
  /** A cosine that they all reach. */
  floor: number;
}

/** Some questions, with the results of an exact search by vector. */
export async function solvedQuestions(corpus: Corpus, count: number, size: number): Promise<Question[]> {
  const asked = (await corpus.questions(count, size)).map(({ text, vector }) => ({
    text,
    vector: unit(vector) ?? vector,
    top: new Top<string>(K, (id) => ({ id })),
  }));
  for (let n = 0; n < size; n++) {
    const { id, vector } = corpus.turn(n);
    const own = unit(vector) ?? vector;
    for (const { vector, top } of asked) top.offer(id, dot(vector, own));
  }
  return asked.map(({ top, ...question }) => ({ ...question, exact: top.best(), floor: top.floor - SLACK }));
}
