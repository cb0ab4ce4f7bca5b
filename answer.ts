import type { Callbacks } from "@langchain/core/callbacks/manager";
import { z } from "zod";
import type { Backend } from "./core/backend.js";
import { cancellable } from "./core/cancel.js";
import { parse, RecollectError } from "./core/errors.js";
import { compact, Query, TimeInput, TimeZone } from "./core/fields.js";
import type { Result } from "./core/result.js";
import type { TraceEvent } from "./core/trace.js";
import type { Listener } from "./core/trace-span.js";
import { checkTurns, type TurnInput } from "./core/turn.js";
import { Budget } from "./core/usage.js";
import { drive, type Job } from "./graphs/runtime/drive.js";
import { type Controller, type ControllerName, controllers } from "./graphs/runtime/registry.js";
import { record, type Trace } from "./graphs/runtime/trace.js";
import { type ModelOption, resolveReasoner } from "./models/reasoner.js";
import { clockFrom } from "./nodes/begin.js";
import { Hints } from "./nodes/runtime/hints.js";

export interface AnswerOptions {
  /** Default: `"auto"`. */
  controller?: ControllerName | Controller;
  /** A LangChain or AI SDK model, a model's name, or `"local"`. Default: `RECOLLECT_MODEL`, else `"local"`. */
  model?: ModelOption;
  /** When the question is asked. Default: the clock. */
  now?: Date | string;
  /** Where it is asked, as an IANA zone. Default: UTC. */
  timeZone?: string;
  /** The turns just before the question, to resolve "that" and "then". */
  history?: readonly TurnInput[];
  /** A spent budget gives the best result so far. */
  budget?: Budget;
  /** Advice for a chat model on how to work: fixed lines, or the cards that `conmem` has learnt. */
  hints?: Hints;
  signal?: AbortSignal;
  /** LangChain callbacks, which see the graph, its nodes and its model calls. */
  callbacks?: Callbacks;
  /** Hears of each step and call as it starts and ends. It is not waited for, and cannot change the run. */
  onEvent?: (event: TraceEvent) => unknown;
}

const has = (value: unknown, method: string) => typeof Object(value)[method] === "function";
const names = Object.keys(controllers);

const Options = z.strictObject({
  controller: z
    .custom<ControllerName | Controller>((value) => names.includes(value as string) || has(value, "stream"), {
      error: `must be a compiled graph or one of: ${names.join(", ")}.`,
    })
    .default("auto"),
  model: z.custom<ModelOption>().optional(),
  now: TimeInput.optional(),
  timeZone: TimeZone.optional(),
  history: z.array(z.unknown()).default([]),
  budget: Budget.optional(),
  hints: Hints.optional(),
  signal: z.instanceof(AbortSignal).optional(),
  callbacks: z.custom<Callbacks>().optional(),
  onEvent: z.custom<Listener>((value) => typeof value === "function", "must be a function.").optional(),
});

/** Lines of history that a controller sees. */
const HISTORY = 10;

async function prepare(query: string, backend: Backend, options: AnswerOptions): Promise<Job> {
  const question = parse(Query, query, "question");
  if (!has(backend, "search")) {
    const remedy = has(backend, "then") ? "This is a promise: await it first." : "Pass a store such as inMemory().";
    throw new RecollectError("INVALID_INPUT", `The backend has no search function. ${remedy}`);
  }
  const { controller, model, history, budget, hints, signal, callbacks, onEvent, ...when } = parse(
    Options,
    options,
    "options",
  );
  const lines = checkTurns(history).map(({ speaker, text }) => compact({ speaker, text }));

  return cancellable(async () => {
    const graph = typeof controller === "string" ? (await controllers[controller]()).graph : controller;
    const context = { backend, model: await resolveReasoner(model), budget, hints, ...clockFrom(when) };
    const input = { question, history: lines.slice(-HISTORY) };
    return { controller: graph, input, context, signal, callbacks, onEvent };
  }, signal);
}

/** Answers a question from memory, with checked citations, or says that memory does not say. It never writes. */
export async function answer(query: string, backend: Backend, options: AnswerOptions = {}): Promise<Result> {
  return drive(await prepare(query, backend, options));
}

/** Starts the same run as `answer`, and keeps its events and the state before each step, to read and to replay. */
export function trace(query: string, backend: Backend, options: AnswerOptions = {}): Trace {
  return record(prepare(query, backend, options));
}
