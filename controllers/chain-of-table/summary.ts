import { z } from "zod";
import type { MemoryRecord } from "../../core/record.js";
import { estimateTokens } from "../../core/usage.js";
import { judgment } from "../../models/judgment.js";
import { Asked, Records, showAsked, showRecords } from "../shared/asked.js";
import { Cited } from "../shared/citations.js";
import { FRAME_TOKENS } from "../shared/prompt-budget.js";

/** Cuts turns into runs that each fit a prompt. A turn too long for one is itself cut, and nothing is left out. */
export function inParts(turns: readonly MemoryRecord[], tokens: number): MemoryRecord[][] {
  const parts: MemoryRecord[][] = [];
  let room = 0;
  const pieces = (text: string): string[] => {
    if (text.length < 2 || estimateTokens(text) + FRAME_TOKENS <= tokens) return [text];
    const characters = [...text];
    const half = characters.length >> 1;
    if (half === 0) return [text];
    return [characters.slice(0, half), characters.slice(half)].flatMap((piece) => pieces(piece.join("")));
  };
  for (const turn of turns) {
    for (const text of pieces(turn.text)) {
      const size = estimateTokens(text) + FRAME_TOKENS;
      if (size > room) {
        parts.push([]);
        room = tokens;
      }
      parts.at(-1)?.push({ ...turn, text });
      room -= size;
    }
  }
  return parts;
}

export const summariseTurns = judgment({
  name: "summarise_turns",
  input: Asked.extend({ records: Records }),
  output: z.object({ summary: z.string(), citations: z.array(Cited) }),
  prompt: `The records are the conversations that the question asks about, or one part of them. Code has already picked them out, so do not question their dates.

summary: what was said, as a reply to the question. Cover every subject in the order in which it came up, say who said what, and keep names, figures and decisions. Use the records only, and leave out greetings. At most 150 words, unless the question asks for detail.
citations: for each of the main points, up to 6, its record and a short quote copied exactly from that record's text.`,
  show: (input) => ({ records: showRecords(input.records, input.clock), ...showAsked(input) }),
});

export const joinSummaries = judgment({
  name: "join_summaries",
  input: Asked.extend({ parts: z.array(z.object({ covers: z.string(), summary: z.string() })) }),
  output: z.object({ summary: z.string() }),
  prompt: `The parts summarise, in order, the conversations that the question asks about. Join them into one reply to the question. Keep every subject, with its people and dates, drop repetition, and add nothing. At most 300 words, unless the question asks for detail.`,
  show: (input) => ({ parts: input.parts, ...showAsked(input) }),
});
