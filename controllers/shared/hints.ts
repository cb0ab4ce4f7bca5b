import { z } from "zod";
import { estimateTokens } from "../../core/usage.js";
import { jsonLine } from "../../models/chat/sections.js";

/** A model call either words an answer or prepares for one. */
export const Role = z.enum(["plan", "answer"]);
export type Role = z.infer<typeof Role>;

/** Of each hint in turn, the first wording that fits what is left of `tokens`, if any does. */
export function packHints(hints: readonly (readonly string[])[], tokens: number): string[] {
  const sizeOf = (hint: string) => estimateTokens(`${jsonLine(hint)}\n`);
  let room = tokens;
  return hints.flatMap((choices) => {
    const hint = choices.find((wording) => sizeOf(wording) <= room);
    if (hint) room -= sizeOf(hint);
    return hint ?? [];
  });
}
