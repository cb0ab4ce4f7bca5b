import { isQuestion, sentences } from "../../core/english/sentences.js";
import type { MemoryRecord } from "../../core/record.js";
import { words } from "../../core/terms.js";
import type { Asked } from "../shared/asked.js";

/** What a block is recalled for: the turn that the caller's model is about to reply to. */
export interface Occasion extends Asked {
  /** The text to search with. */
  query: string;
  isKnown(record: MemoryRecord): boolean;
}

/** In characters. Both together are about what the local embedder reads. */
const ENDS = 500;

/** A message with a page pasted into it says what it wants at its start or its end. */
export const withoutPaste = (text: string): string =>
  text.length <= 2 * ENDS ? text : `${text.trim().slice(0, ENDS)}\n${text.trim().slice(-ENDS)}`;

/** A test for the same question, asked before. It matches better than anything, and tells nothing. */
export function asksAgain(question: string): (record: MemoryRecord) => boolean {
  if (!sentences(question).every(({ text }) => isQuestion(text))) return () => false;
  const asked = words(question).join(" ");
  return ({ text }) => text.length < 2 * question.length && words(text).join(" ") === asked;
}
