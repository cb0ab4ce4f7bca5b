import type { TermStatistics } from "../../../core/ranking/bm25.js";
import { inverseFrequency, saturation } from "../../../core/ranking/bm25.js";

interface Posting {
  /** How many documents hold the term. */
  frequency: number;
  /** The slot of each, as many times in a row as it holds the term. A map to counts would take four times the memory. */
  occurrences: number[];
}

/** An inverted index that takes adds and deletes without rebuilding. Documents are known by their slots. */
export class Lexicon {
  private readonly postings = new Map<string, Posting>();
  private readonly lengths: number[] = [];
  private documents = 0;
  private totalLength = 0;
  private sums = new Float64Array();

  add(slot: number, terms: readonly string[]): void {
    while (this.lengths.length < slot) this.lengths.push(0);
    this.lengths[slot] = terms.length;
    this.documents++;
    this.totalLength += terms.length;
    for (const term of terms) {
      const posting = this.postings.get(term) ?? { frequency: 0, occurrences: [] };
      if (posting.frequency === 0) this.postings.set(term, posting);
      if (posting.occurrences.at(-1) !== slot) posting.frequency++;
      posting.occurrences.push(slot);
    }
  }

  /** Takes the terms that were added, by slot. Each posting that they are in is filtered once. */
  delete(removed: ReadonlyMap<number, readonly string[]>): void {
    const holders = new Map<string, number>();
    for (const terms of removed.values()) {
      this.documents--;
      this.totalLength -= terms.length;
      for (const term of new Set(terms)) holders.set(term, (holders.get(term) ?? 0) + 1);
    }
    for (const [term, count] of holders) {
      const { frequency = 0, occurrences = [] } = this.postings.get(term) ?? {};
      const kept = occurrences.filter((slot) => !removed.has(slot));
      if (kept.length > 0) this.postings.set(term, { frequency: frequency - count, occurrences: kept });
      else this.postings.delete(term);
    }
  }

  statistics(wanted: readonly string[]): TermStatistics {
    return {
      documents: this.documents,
      averageLength: this.totalLength / (this.documents || 1),
      frequencies: new Map(wanted.map((term) => [term, this.postings.get(term)?.frequency ?? 0])),
    };
  }

  /** Each slot's BM25 score, which is 0 if it holds none of the terms. They hold until the next call. */
  scores(wanted: readonly string[]): Float64Array {
    const { lengths } = this;
    const statistics = this.statistics(wanted);
    const sums = this.sums.length === lengths.length ? this.sums.fill(0) : new Float64Array(lengths.length);
    for (const term of wanted) {
      const rarity = inverseFrequency(term, statistics);
      const occurrences = this.postings.get(term)?.occurrences ?? [];
      for (let first = 0, count = 1; first < occurrences.length; first += count, count = 1) {
        const slot = occurrences[first] as number;
        while (occurrences[first + count] === slot) count++;
        (sums[slot] as number) += rarity * saturation(count, lengths[slot] as number, statistics);
      }
    }
    this.sums = sums;
    return sums;
  }
}
