import { terms } from "../terms.js";

/** The cosine of two texts' sets of terms, which stands in where a store has no vectors. */
export function termOverlap(a: string, b: string): number {
  const [left, right] = [new Set(terms(a)), new Set(terms(b))];
  return [...left].filter((term) => right.has(term)).length / (Math.sqrt(left.size * right.size) || 1);
}

/** The share of the wanted terms that are held, or 0 if none is wanted. */
export const shareOf = (wanted: readonly string[], held: ReadonlySet<string> | readonly string[]): number =>
  wanted.filter((term) => ("has" in held ? held.has(term) : held.includes(term))).length / (wanted.length || 1);
