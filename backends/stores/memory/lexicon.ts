import type { TermStatistics } from "../../../core/ranking/bm25.js";
import { inverseFrequency, saturation } from "../../../core/ranking/bm25.js";
import { terms } from "../../../core/terms.js";
import type { Row } from "../driver.js";

interface Document {
  row: Row;
  length: number;
  /** The running sum during a scan, and 0 between scans. A map of scores would cost more than the scoring. */
  score: number;
}

interface Posting {
  /** How many documents hold the term. */
  frequency: number;
  /** Each of them, as many times in a row as it holds the term. A map to counts would take four times the memory. */
  occurrences: Document[];
}

/** An inverted index that takes adds and deletes without rebuilding. */
export class Lexicon {
  private readonly postings = new Map<string, Posting>();
  private documents = 0;
  private totalLength = 0;

  add(row: Row): void {
    const found = terms(row.record.text);
    const document = { row, length: found.length, score: 0 };
    this.documents++;
    this.totalLength += document.length;
    for (const term of found) {
      const posting = this.postings.get(term) ?? { frequency: 0, occurrences: [] };
      if (posting.frequency === 0) this.postings.set(term, posting);
      if (posting.occurrences.at(-1) !== document) posting.frequency++;
      posting.occurrences.push(document);
    }
  }

  /** Takes rows that were added. Each posting that they are in is filtered once. */
  delete(rows: readonly Row[]): void {
    const holders = new Map<string, number>();
    for (const { record } of rows) {
      const found = terms(record.text);
      this.documents--;
      this.totalLength -= found.length;
      for (const term of new Set(found)) holders.set(term, (holders.get(term) ?? 0) + 1);
    }
    const removed = new Set(rows);
    for (const [term, count] of holders) {
      const { frequency = 0, occurrences = [] } = this.postings.get(term) ?? {};
      const kept = occurrences.filter(({ row }) => !removed.has(row));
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

  /** Visits each row that holds one of the terms, with its BM25 score, if that reaches `top.floor`. */
  scan(wanted: readonly string[], top: { readonly floor: number }, visit: (row: Row, score: number) => void): void {
    const statistics = this.statistics(wanted);
    const found: Document[] = [];
    for (const term of wanted) {
      const rarity = inverseFrequency(term, statistics);
      const occurrences = this.postings.get(term)?.occurrences ?? [];
      for (let first = 0, count = 1; first < occurrences.length; first += count, count = 1) {
        const document = occurrences[first] as Document;
        while (occurrences[first + count] === document) count++;
        if (document.score === 0) found.push(document);
        document.score += rarity * saturation(count, document.length, statistics);
      }
    }
    for (const document of found) {
      const { row, score } = document;
      document.score = 0;
      if (score >= top.floor) visit(row, score);
    }
  }
}
