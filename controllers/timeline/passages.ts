import { CODE_BLOCK } from "../../core/english/outline.js";
import type { MemoryRecord } from "../../core/record.js";
import { estimateTokens } from "../../core/usage.js";
import { excerpt } from "../shared/prompt-budget.js";

/** A record's id, speaker and dates, with the marks of its cuts. */
const FRAME_TOKENS = 35;
const LEAST_TOKENS = 60;

/** Pasted code repeats a topic's words, and tells nothing of how it went. */
export function withoutCode(record: MemoryRecord): MemoryRecord {
  const text = record.text.replace(CODE_BLOCK, "\n…\n");
  return /\p{L}/u.test(text) ? { ...record, text } : record;
}

/** What a turn needs at most to tell its step. */
const AMPLE_TOKENS = 150;

/** The room that a record is allowed for when the records of a story are chosen. */
export const roomFor = ({ kind, text }: MemoryRecord): number =>
  FRAME_TOKENS + Math.min(estimateTokens(text), (kind === "turn" ? 1 : 2) * AMPLE_TOKENS);

/** The size to which the longest records must be cut for all to fit. What short ones do not use goes to the rest. */
function shareOf(records: readonly MemoryRecord[], tokens: number): number {
  let room = tokens - FRAME_TOKENS * records.length;
  for (const [place, size] of records
    .map(({ text }) => estimateTokens(text))
    .sort((a, b) => a - b)
    .entries()) {
    const share = room / (records.length - place);
    if (size > share) return Math.max(LEAST_TOKENS, share);
    room -= size;
  }
  return Number.POSITIVE_INFINITY;
}

/** Gives each record an equal share of a prompt, since a story needs them all. Each keeps its opening. */
export function evenlyCut(records: readonly MemoryRecord[], topic: string, tokens: number): MemoryRecord[] {
  const share = shareOf(records, tokens);
  return records.map((record) => ({ ...record, text: excerpt(record.text, topic, share, [0]) }));
}
