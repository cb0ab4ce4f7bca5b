import { sentences } from "../../core/english/sentences.js";
import type { MemoryRecord } from "../../core/record.js";
import type { Citation } from "../../core/result.js";
import { checkCitations } from "./citations.js";

/** The cited records, each cut down to the sentences that its quotes touch. */
export function citedSentences(citations: readonly Citation[], records: readonly MemoryRecord[]): MemoryRecord[] {
  const { held } = checkCitations(citations, records);
  return records.flatMap((record) => {
    const { text } = record;
    const quoted = held
      .filter(({ id }) => id === record.id)
      .map(({ quote }) => ({ from: text.indexOf(quote), to: text.indexOf(quote) + quote.length }));
    // Each keeps the space after it, so that a quote which runs over two sentences still holds.
    const kept = sentences(text).flatMap(({ start, end }, index, all) =>
      quoted.some(({ from, to }) => start < to && end > from) ? text.slice(start, all[index + 1]?.start) : [],
    );
    return kept.length > 0 ? { ...record, text: kept.join("").trim() } : [];
  });
}
