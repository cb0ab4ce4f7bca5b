/** What BM25 needs to know about all the records of a scope, internal ones aside. */
export interface TermStatistics {
  documents: number;
  /** In terms. */
  averageLength: number;
  /** How many documents hold each of the terms asked about. */
  frequencies: Map<string, number>;
}

export const K1 = 1.2;
export const B = 0.75;

export function tally(terms: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + 1);
  return counts;
}

export function inverseFrequency(term: string, { documents, frequencies }: TermStatistics): number {
  const frequency = Math.min(documents, frequencies.get(term) ?? 0);
  return Math.log(1 + (documents - frequency + 0.5) / (frequency + 0.5));
}

export const saturation = (count: number, length: number, { averageLength }: TermStatistics): number =>
  (count * (K1 + 1)) / (count + K1 * (1 - B + (B * length) / (averageLength || 1)));

/** Gives the function that scores a document's terms against a query's distinct ones. */
export function bm25(query: readonly string[], statistics: TermStatistics): (document: readonly string[]) => number {
  const rarities = new Map(query.map((term) => [term, inverseFrequency(term, statistics)]));
  return (document) => {
    const shared = document.filter((term) => rarities.has(term));
    if (shared.length === 0) return 0;
    const counts = tally(shared);
    let score = 0;
    for (const [term, rarity] of rarities)
      score += rarity * saturation(counts.get(term) ?? 0, document.length, statistics);
    return score;
  };
}
