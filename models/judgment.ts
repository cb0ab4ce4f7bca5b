import type { RunnableConfig } from "@langchain/core/runnables";
import type { z } from "zod";
import type { Meter } from "../core/usage.js";

/** The part of a passage that answers a question: `passage.slice(start, end)`. */
export interface ReadSpan {
  start: number;
  end: number;
  /** Start logit plus end logit. Comparable between passages. */
  score: number;
  /** How far that is above the reader's score for "this passage does not say". */
  margin: number;
}

/** The small models that local forms may use. Each gives `undefined`, after a warning, when it cannot be had. */
export interface LocalModels {
  /** The best few spans of each passage, best first. */
  read(question: string, passages: readonly string[]): Promise<ReadSpan[][] | undefined>;
  /** How well each passage answers the question, as a logit. */
  rerank(question: string, passages: readonly string[]): Promise<number[] | undefined>;
  /** Unit vectors. */
  embed(texts: readonly string[]): Promise<Float32Array[] | undefined>;
}

/** A judgment put so that a weak chat model can make it: little to read, and less to write. */
export interface CompactRequest<Output> {
  prompt: string;
  /** A small model follows one worked example better than it follows rules. */
  example: { data: Record<string, unknown>; reply: unknown };
  data: Record<string, unknown>;
  /** The short reply, with a transform that makes the judgment's output of it. */
  output: z.ZodType<Output>;
}

export interface CompactForm<Input, Output> {
  /** What to ask, or the output itself where code does better than a weak model would. */
  ask(input: Input): CompactRequest<Output> | { decided: Output };
  /** Whether a valid reply to the full form shows that the model had lost its way. */
  ranAway?(output: Output, input: Input): boolean;
}

/** One decision that needs language understanding, declared once for both reasoners. */
export interface Judgment<Input, Output> {
  /** In snake_case. Names the schema in requests and the call in traces. */
  name: string;
  input: z.ZodType<Input>;
  /** An object with every field required, as OpenAI's strict mode wants: use `nullable`, not `optional`. */
  output: z.ZodType<Output>;
  /** The instructions. Fixed text: memory and questions reach the model only as delimited data. */
  prompt: string;
  /** The data that a chat model sees, by section name. Default: the input's own fields. */
  show?(input: Input): Record<string, unknown>;
  /** Faults that the schema cannot express, worded as repair instructions for a chat model. */
  check?(output: Output, input: Input): string[];
  /** @internal The most items that a chat model may put in any list. Default: as many as its data could call for. */
  listBound?(input: NoInfer<Input>): number | undefined;
  /** @internal The chat form for a model that cannot manage the full one. */
  compact?: NoInfer<CompactForm<Input, Output>>;
  /** The chat form as a plain function, for work that only the local reasoner needs done. No call is then made. */
  chat?(input: Input): Output;
  /** The same decision without a chat model. */
  local?(input: Input, models: LocalModels): Output | Promise<Output>;
}

type Definition<Input, Output> = Omit<Judgment<Input, Output>, "prompt"> &
  ({ prompt: string } | { prompt?: never; chat: unknown });

/** Declares a judgment for `run.judge`. Its chat form is a `prompt`, or else a `chat` function. */
export const judgment = <Input, Output>(definition: Definition<Input, Output>): Judgment<Input, Output> => ({
  ...definition,
  prompt: definition.prompt ?? "",
});

/** A judgment that code makes in both forms, because the reasoners need different things. It is free, and not traced. */
export type Policy<Input, Output> = Record<Reasoner["kind"], (input: Input) => Output>;

/** Takes the form that suits the reasoner. `ask` gets only the judgments that need a model. */
export async function decide<Input, Output>(
  decision: Judgment<Input, Output> | Policy<Input, Output>,
  input: Input,
  kind: Reasoner["kind"],
  ask: (judgment: Judgment<Input, Output>) => Promise<Output>,
): Promise<Output> {
  if (!("name" in decision)) return decision[kind](input);
  return kind === "chat" && decision.chat ? decision.chat(input) : ask(decision);
}

export interface Reasoner {
  readonly kind: "chat" | "local";
  /** The prompt size, in tokens, that nodes fit evidence to. Absent when there is no such limit. */
  readonly promptTokens?: number;
  /** @internal Whether its chat model is weak, and so is given compact forms. */
  readonly compact?: boolean;
  /**
   * Throws `BUDGET_SPENT` when the meter refuses a call, `MODEL_REPLY` when no valid reply can be had, and
   * `MODEL_REQUIRED` when the local reasoner meets a judgment with no local form. `config` carries LangChain callbacks.
   */
  judge<Input, Output>(
    judgment: Judgment<Input, Output>,
    input: Input,
    meter: Meter,
    config?: RunnableConfig,
  ): Promise<Output>;
}
