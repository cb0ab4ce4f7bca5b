import { terms } from "../terms.js";

/** The cosine of two texts' sets of terms, which stands in where a store has no vectors. */
export function termOverlap(a: string, b: string): number {
  const [left, right] = [new Set(terms(a)), new Set(terms(b))];
  return [...left].filter((term) => right.has(term)).length / (Math.sqrt(left.size * right.size) || 1);
}
