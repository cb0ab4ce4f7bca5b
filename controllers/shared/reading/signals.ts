/** Named measurements of a candidate. A missing one counts as 0. */
export type Signals<Name extends string> = Partial<Record<Name, number | boolean>>;

/** Every local decision is a weighted sum, with weights that `evals/fitting/fit-reading.ts` fitted. */
export function weigh(signals: Signals<string>, weights: Readonly<Record<string, number>>): number {
  let sum = 0;
  for (const name in weights) sum += (weights[name] ?? 0) * Number(signals[name] ?? 0);
  return sum;
}

/** The reader and the reranker give scores of up to about this size. */
const LOGIT_RANGE = 10;

/** A model's score as a signal, of much the same size as the others. */
export const scaled = (logit: number): number => logit / LOGIT_RANGE;

export const bestFirst = <Item extends { score: number }>(items: Item[]): Item[] =>
  items.sort((a, b) => b.score - a.score);

/** Under a softmax over both lists of scores, the share that the first takes. */
export function shareOfOdds(own: readonly number[], others: readonly number[]): number {
  const top = Math.max(...own, ...others);
  const sum = (scores: readonly number[]) => scores.reduce((total, score) => total + Math.exp(score - top), 0);
  return sum(own) / (sum(own) + sum(others)) || 0;
}
