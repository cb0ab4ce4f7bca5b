import { z } from "zod";
import type { MemoryRecord } from "../../core/record.js";
import { estimateTokens } from "../../core/usage.js";
import { Cited, checkCitations } from "../shared/citations.js";
import { excerpt } from "../shared/prompt-budget.js";

/** All that a step keeps of the steps before it. `sources` let the last step cite records that it no longer sees. */
export const Note = z.object({ text: z.string(), sources: z.array(Cited) });
export type Note = z.infer<typeof Note>;

export const blankNote = (): Note => ({ text: "", sources: [] });

const sizeOf = (value: unknown) => estimateTokens(JSON.stringify(value));

/** A note without the sources that the records do not bear out, and cut to `tokens`. Its text may claim half of them. */
export function boundNote(note: Note, records: readonly MemoryRecord[], question: string, tokens: number) {
  const { held } = checkCitations(note.sources, records);
  let room = tokens - Math.min(estimateTokens(note.text), tokens / 2);
  const sources = held.filter((source) => {
    const fits = sizeOf(source) <= room;
    if (fits) room -= sizeOf(source);
    return fits;
  });
  const text = excerpt(note.text, question, tokens - sources.reduce((sum, source) => sum + sizeOf(source), 0));
  return { note: { text, sources }, cut: text !== note.text || sources.length < held.length };
}
