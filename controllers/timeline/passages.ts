import type { MemoryRecord } from "../../core/record.js";
import { excerpt } from "../shared/prompt-budget.js";

const CODE_BLOCK = /```[\s\S]*?(?:```|$)/g;
/** A record's id, speaker and dates, with the marks of its cuts. */
const FRAME_TOKENS = 35;
const LEAST_TOKENS = 60;

/** Pasted code repeats a topic's words, and tells nothing of how it went. */
export function withoutCode(record: MemoryRecord): MemoryRecord {
  const text = record.text.replace(CODE_BLOCK, "\n…\n");
  return /\p{L}/u.test(text) ? { ...record, text } : record;
}

/** Gives each record an equal share of a prompt, since a story needs them all. Each keeps its opening. */
export function evenlyCut(records: readonly MemoryRecord[], topic: string, tokens: number): MemoryRecord[] {
  const share = Math.max(LEAST_TOKENS, tokens / records.length - FRAME_TOKENS);
  return records.map((record) => ({ ...record, text: excerpt(record.text, topic, share, [0]) }));
}
