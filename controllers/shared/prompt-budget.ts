import { sentences } from "../../core/english/sentences.js";
import { distinct, type MemoryRecord } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { estimateTokens } from "../../core/usage.js";
import { isWorkedOut, workedOutFirst } from "../../core/worked-out.js";
import { companionsOf, revisingSentences } from "./support/later.js";

/** A record's id, speaker and dates. */
export const FRAME_TOKENS = 25;
/** The best record may fill this share of the room, the second half as much, and so on down to the floor. */
const BEST_SHARE = 0.3;
const FLOOR_TOKENS = 110;

/** The sentences of a long text that bear most on the query, in their own order, with cuts marked. Those at the places in `keep` come first. */
export function excerpt(text: string, query: string, tokens: number, keep: readonly number[] = []): string {
  if (estimateTokens(text) <= tokens) return text;
  const [wanted, first] = [new Set(terms(query)), new Set(keep)];
  const all = sentences(text).map(({ text }, index) => ({
    text,
    index,
    hits: new Set(terms(text).filter((term) => wanted.has(term))).size,
  }));
  // What a sentence introduces often follows it, and need not repeat the query's words.
  const worth = ({ index, hits }: (typeof all)[number]) =>
    hits + (all[index - 1]?.hits ?? 0) / 2 + (first.has(index) ? 2 * wanted.size : 0);
  const ranked = all.toSorted((a, b) => worth(b) - worth(a));
  const kept: typeof all = [];
  let room = tokens;
  for (const sentence of ranked) {
    const cost = estimateTokens(sentence.text) + 1;
    if (cost > room) continue;
    room -= cost;
    kept.push(sentence);
  }
  const best = ranked[0];
  if (best && kept[0] !== best) return `${aroundMatch(best.text, wanted, tokens)} …`;
  return kept
    .sort((a, b) => a.index - b.index)
    .map(({ text, index }, place) => (index === (kept[place - 1]?.index ?? -1) + 1 ? text : `… ${text}`))
    .join(" ");
}

function aroundMatch(sentence: string, wanted: ReadonlySet<string>, tokens: number): string {
  const length = Math.floor((sentence.length * tokens) / estimateTokens(sentence));
  const match = [...sentence.matchAll(/\S+/g)].find(([word]) => terms(word).some((term) => wanted.has(term)));
  const start = Math.max(0, (match?.index ?? 0) - Math.floor(length / 3));
  return sentence.slice(start, start + length);
}

/** A record cut to an excerpt if it is too long. Whatever in it may overturn the best of `records` is kept. */
export const shortened = (
  record: MemoryRecord,
  query: string,
  tokens: number,
  records: readonly MemoryRecord[],
): MemoryRecord =>
  estimateTokens(record.text) <= tokens
    ? record
    : { ...record, text: excerpt(record.text, query, tokens, revisingSentences(record, query, records)) };

/** Fits ranked records to a prompt: long ones are cut to excerpts, and the worst are left out if that is not enough. */
export function fitRecords(records: readonly MemoryRecord[], query: string, tokens: number): MemoryRecord[] {
  const size = ({ text }: MemoryRecord) => estimateTokens(text) + FRAME_TOKENS;
  if (records.reduce((sum, record) => sum + size(record), 0) <= tokens) return [...records];
  const fitted: MemoryRecord[] = [];
  let room = tokens;
  // A record is never shown without what may have overturned it.
  const companions = companionsOf(query, records, records);
  const paired = workedOutFirst(distinct(records.flatMap((record) => [record, ...(companions.get(record) ?? [])])));
  for (const [place, record] of paired.entries()) {
    const share = Math.max(FLOOR_TOKENS, (tokens * BEST_SHARE) / (place + 1));
    const short = shortened(record, query, isWorkedOut(record) ? Math.max(share, room - FRAME_TOKENS) : share, records);
    room -= size(short);
    if (room < 0) break;
    fitted.push(short);
  }
  return fitted;
}
