import { Top } from "../../backends/stores/top-k.js";
import { dot, unit } from "../../core/vectors.js";
import { mean } from "./clock.js";
import { K } from "./contenders.js";
import { embed, questions, type Turn } from "./corpus.js";

const QUESTIONS = 20;
const vectorOf = (text: string) => unit(embed(text)) as Float32Array;

/** Sees every turn go by, and keeps the exact nearest K to some questions. */
export function exactSearch(size: number) {
  const asked = questions(QUESTIONS, size).map((text) => ({
    text,
    vector: vectorOf(text),
    exact: new Top<string>(K, (id) => ({ id })),
  }));
  return {
    see({ id, text }: Turn) {
      const own = vectorOf(text);
      for (const { vector, exact } of asked) exact.offer(id, dot(vector, own));
    },
    /** The share of them that a search returns. */
    async keptBy(search: (question: string) => Promise<string[]>): Promise<number> {
      const shares = [];
      for (const { text, exact } of asked) {
        const found = await search(text);
        shares.push(exact.best().filter((id) => found.includes(id)).length / K);
      }
      return mean(shares);
    },
  };
}
