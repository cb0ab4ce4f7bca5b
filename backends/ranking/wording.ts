import { inverseFrequency, saturation, type TermStatistics } from "../../core/ranking/bm25.js";

/** How a text's terms meet a query's. */
export interface Wording {
  /** How often it has each of the query's terms, in their order. */
  counts: readonly number[];
  bm25: number;
  /** How many of the query's pairs of terms stand side by side in it, in either order. */
  pairs: number;
}

/** Gives the function that compares a text with a query's distinct terms. It reads the text once, as it may be long. */
export function wordingFor(query: readonly string[], statistics: TermStatistics): (text: readonly string[]) => Wording {
  const places = new Map(query.map((term, place) => [term, place]));
  const rarities = query.map((term) => inverseFrequency(term, statistics));
  return (text) => {
    const counts = query.map(() => 0);
    const pairs: number[] = [];
    let previous = -2;
    for (const term of text) {
      const place = places.get(term) ?? -2;
      if (place >= 0) (counts[place] as number)++;
      if (Math.abs(place - previous) === 1 && !pairs.includes(place + previous)) pairs.push(place + previous);
      previous = place;
    }
    const bm25 = counts.reduce(
      (sum, count, place) => sum + (rarities[place] as number) * saturation(count, text.length, statistics),
      0,
    );
    return { counts, bm25, pairs: pairs.length };
  };
}
