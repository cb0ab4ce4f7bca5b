import type { MemoryRecord } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { bestFirst } from "./reading/signals.js";

/** Records that are shown again for one query. */
const SHOWN_AGAIN = 4;

/**
 * The records already held that a later query names. A loop masks what it has seen, so without these, a record that
 * came up before it mattered would be out of reach for good. Only words that the question lacks count, the rare most.
 */
export function namedAgain(query: string, question: string, held: readonly MemoryRecord[]): MemoryRecord[] {
  const asked = new Set(terms(question));
  const said = held.map(({ text, speaker = "" }) => new Set(terms(`${speaker} ${text}`)));
  const weights = [...new Set(terms(query))].map((term) => {
    const holders = said.filter((own) => own.has(term)).length;
    return { term, isNew: !asked.has(term), weight: 1 / Math.sqrt(holders || 1) };
  });
  const scored = held.flatMap((record, place) => {
    const shared = weights.filter(({ term }) => said[place]?.has(term));
    const score = shared.reduce((sum, { isNew, weight }) => sum + (isNew ? weight : weight / 2), 0);
    return shared.some(({ isNew }) => isNew) ? { record, score } : [];
  });
  return bestFirst(scored)
    .slice(0, SHOWN_AGAIN)
    .map(({ record }) => record);
}
