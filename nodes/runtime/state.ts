import { z } from "zod";
import { type Asked, Line } from "../../controllers/shared/asked.js";
import { Cited } from "../../controllers/shared/citations.js";
import { Draft } from "../../controllers/shared/draft.js";
import type { Warning } from "../../core/errors.js";
import type { Proof } from "../../core/proof.js";
import type { MemoryRecord } from "../../core/record.js";
import { RESULT_STATUSES, STOP_REASONS, type TraceStep } from "../../core/result.js";
import { noUsage, type Usage } from "../../core/usage.js";

/** An object that our own code made, typed for programs and left open in the JSON schema that Studio reads. */
export const trusted = <Value>() => z.looseObject({}) as unknown as z.ZodType<Value, Value>;

/** A list that starts empty. */
export const listOf = <Item extends z.ZodType>(item: Item) => z.array(item).default(() => []);

/** A graph's input. */
export const Question = z.object({
  question: z.string().describe("What to ask the memory."),
  history: z.array(Line).optional().describe("The turns just before the question."),
  leads: z.array(trusted<MemoryRecord>()).optional().describe("Records that another controller has already found."),
  missing: z.array(z.string()).optional().describe("What that controller did not find in them."),
});

/** A graph's output: the fields of `Result`. */
export const Outcome = z.object({
  text: z.string().default(""),
  status: z.enum(RESULT_STATUSES).default("unknown"),
  confidence: z.number().optional(),
  citations: listOf(Cited),
  /** Every record retrieved so far, best first, until `conclude` keeps the best. */
  evidence: listOf(trusted<MemoryRecord>()),
  gaps: listOf(z.string()),
  proof: trusted<Proof>().optional(),
  controller: z.string().default(""),
  /** Once set, every step up to `conclude` is skipped. */
  stopReason: z.enum(STOP_REASONS).nullable().default(null),
  trace: listOf(trusted<TraceStep>()),
  usage: trusted<Usage>().default(noUsage),
  warnings: listOf(trusted<Warning>()),
});

/** What every controller's state holds. Extend it with fields that have defaults. An update replaces a field. */
export const State = z.object({
  ...Question.shape,
  ...Outcome.shape,
  /** Fixed when the run begins, so that a resumed or forked run keeps its calendar. */
  clock: z.object({ now: z.string(), timeZone: z.string() }).default({ now: "", timeZone: "UTC" }),
  /** The text of the next search. */
  query: z.string().default(""),
  /** The best answer so far. */
  draft: Draft.nullable().default(null),
  /** The evidence is a whole range of turns, to be kept as it is. */
  exhaustive: z.boolean().default(false),
});
export type State = z.infer<typeof State>;

export const asked = ({ question, history = [], clock }: State): Asked => ({ question, history, clock });
