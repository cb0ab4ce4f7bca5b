import { z } from "zod";
import type { AnswerOptions } from "../answer.js";
import type { Backend, Found } from "../core/backend.js";
import { compact } from "../core/fields.js";
import type { Result } from "../core/result.js";
import { estimateTokens, Meter } from "../core/usage.js";
import { judgment, type Reasoner } from "../models/judgment.js";
import { recallContext } from "../recall-context.js";
import { backends, type EvalBackend } from "./backends.js";
import { plainBm25, plainVectors } from "./plain-search.js";

export type Asking = Pick<AnswerOptions, "now" | "timeZone" | "history" | "signal"> & { model: Reasoner };

const KEPT = 25;
const UNKNOWN = "I don't know.";

const answerPlainly = judgment({
  name: "answer_from_transcript",
  input: z.record(z.string(), z.unknown()),
  output: z.object({ answer: z.string().nullable() }),
  prompt: `Answer the question from these lines of past conversations, in as few words as will do.
Each line has the time at which it was said. Use it to turn words like "yesterday" into dates.
If the lines do not hold the answer, or hold it only about somebody else, set answer to null.`,
});

const answerFromBlock = judgment({
  name: "answer_from_memory",
  input: z.record(z.string(), z.unknown()),
  output: z.object({ answer: z.string().nullable() }),
  prompt: `Reply to the question from this memory of past conversations. Give a fact in as few words as will do, and a list or an account in full.
If it asks for advice or help, give that, in keeping with what memory shows of the user.
If it asks for something that memory does not hold, or holds only about somebody else, set answer to null.`,
});

const line = ({ at, speaker, text }: Found) => [at?.slice(0, 16), speaker, text].filter(Boolean).join(" | ");

/** The best turns that fit, and always the first. */
function fitted(found: Found[], tokens = Number.POSITIVE_INFINITY): Found[] {
  let spent = 0;
  return found.filter((turn, index) => {
    spent += estimateTokens(line(turn));
    return index === 0 || spent <= tokens;
  });
}

async function respond(question: string, shown: Found[], evidence: Found[], asking: Asking): Promise<Result> {
  const { model, history, now, timeZone, signal } = asking;
  const meter = new Meter({}, signal);
  const input = { lines: shown.map(line), now, timeZone, just_before_the_question: history, question };
  const text = model.kind === "local" ? shown[0]?.text : (await model.judge(answerPlainly, input, meter)).answer;
  const records = evidence.map((turn) => compact({ ...turn, kind: "turn", sources: [turn.id] }));
  return resultOf(text, records, meter);
}

function resultOf(text: string | null | undefined, evidence: Result["evidence"], meter: Meter): Result {
  return {
    text: text?.trim() || UNKNOWN,
    status: text?.trim() ? "answered" : "unknown",
    citations: [],
    evidence,
    gaps: [],
    controller: "baseline",
    stopReason: "complete",
    trace: [],
    usage: meter.usage,
    warnings: meter.warnings,
  };
}

/** One search, then one model call on what it found. Without a chat model the best turn is the answer. */
async function searchAndRespond(question: string, backend: Backend, asking: Asking): Promise<Result> {
  const found = await backend.search(question, { k: KEPT });
  return respond(question, fitted(found, asking.model.promptTokens), found, asking);
}

/** What an agent with `memoryMiddleware` has: the block of `recallContext`, and one call of its own model. */
async function recallAndRespond(question: string, backend: Backend, { model, ...asking }: Asking): Promise<Result> {
  const { text, records, warnings } = await recallContext(question, backend, asking);
  const meter = new Meter({}, asking.signal);
  for (const warning of warnings) meter.warn(warning);
  const input = { recalled: text.split("\n"), just_before_the_question: asking.history, question };
  const reply = model.kind === "local" ? records[0]?.text : (await model.judge(answerFromBlock, input, meter)).answer;
  return resultOf(reply, records, meter);
}

interface Baseline {
  open: EvalBackend["open"];
  ask(question: string, backend: Backend, asking: Asking): Promise<Result>;
  /** It retrieves nothing, so it has no recall and cannot do without a chat model. */
  readsAll?: boolean;
}

/** What a user could write in an afternoon. But for `context`, they share no ranking or prompt with the controllers. */
export const baselines = {
  bm25: { open: plainBm25, ask: searchAndRespond },
  vector: { open: plainVectors, ask: searchAndRespond },
  context: { open: backends.memory, ask: recallAndRespond },
  transcript: {
    open: ({ turns }) => ({ search: async () => turns }),
    ask: async (question, backend, asking) =>
      respond(question, await backend.search(question, { k: Number.POSITIVE_INFINITY }), [], asking),
    readsAll: true,
  },
} satisfies Record<string, Baseline>;

export type BaselineName = keyof typeof baselines;
