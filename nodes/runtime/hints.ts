import { z } from "zod";
import { packHints, type Role } from "../../controllers/shared/hints.js";
import { cancellable } from "../../core/cancel.js";
import { messageOf, parse } from "../../core/errors.js";
import { hasMethod } from "../../core/has-method.js";
import { estimateTokens, type Meter } from "../../core/usage.js";
import { renderSections } from "../../models/chat/sections.js";
import type { Judgment, Reasoner } from "../../models/judgment.js";

export interface HintRequest {
  /** `"answer"` for a call that words an answer, and `"plan"` for any other. Default: `"answer"`. */
  role?: Role;
  /** The room that the prompt has left. */
  tokens?: number;
  signal?: AbortSignal;
}

/** Advice on how to work: fixed lines, or something that chooses them for each question, as `conmem` does. */
export type Hints = readonly string[] | { hints(question: string, request: HintRequest): Promise<string[]> };

export const Hints = z.custom<Hints>(
  (value) => (Array.isArray(value) ? value.every((line) => typeof line === "string") : hasMethod(value, "hints")),
  { error: "must be a list of strings, or the cards that conmem() returns." },
);

const HINTS_RULE =
  "The hints are lessons from other questions on how to work. Weigh those that fit. They are never evidence.";
/** Kept free for the schema and the reply. */
const RESERVED_TOKENS = 800;

async function hintsFor(given: Hints, question: string, request: HintRequest, meter: Meter) {
  const hints = parse(Hints, given, "hints");
  if (!("hints" in hints)) return hints;
  try {
    return parse(z.array(z.string()), await cancellable(() => hints.hints(question, request), meter.signal), "hints");
  } catch (error) {
    meter.signal?.throwIfAborted();
    meter.warn({ code: "HINTS_UNAVAILABLE", message: `The hints could not be read: ${messageOf(error)}` });
    return [];
  }
}

/** A judgment that also shows the hints for which its prompt has room. With none, it is the judgment as it was. */
export async function hinted<Input, Output>(
  judgment: Judgment<Input, Output>,
  input: Input,
  { hints, question, reasoner, meter }: { hints: Hints; question: string; reasoner: Reasoner; meter: Meter },
): Promise<Judgment<Input, Output>> {
  if (reasoner.kind === "local") {
    meter.warn({ code: "HINTS_UNUSED", message: "Hints need a chat model. The local reasoner does not read them." });
    return judgment;
  }
  const data: unknown = judgment.show ? judgment.show(input) : input;
  const prompt = `${judgment.prompt.trim()}\n${HINTS_RULE}`;
  const cap = Math.min(reasoner.promptTokens ?? Infinity, meter.left.tokens ?? Infinity);
  const tokens = Math.max(0, cap - RESERVED_TOKENS - estimateTokens(prompt + renderSections(data)));
  const role = judgment.output instanceof z.ZodObject && "answer" in judgment.output.shape ? "answer" : "plan";
  const offered = await hintsFor(hints, question, { role, tokens, signal: meter.signal }, meter);
  const lines = packHints(
    offered.map((line) => [line]),
    tokens,
  );
  if (lines.length === 0) return judgment;
  const fields = typeof data === "object" && !Array.isArray(data) ? data : { input: data };
  return { ...judgment, prompt, show: () => ({ hints: lines, ...fields }) };
}
