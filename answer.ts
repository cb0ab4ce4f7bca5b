import type { Callbacks } from "@langchain/core/callbacks/manager";
import { z } from "zod";
import type { Backend } from "./core/backend.js";
import { cancellable } from "./core/cancel.js";
import { parse, RecollectError } from "./core/errors.js";
import { compact, Query } from "./core/fields.js";
import type { Filter } from "./core/filter.js";
import { hasMethod } from "./core/has-method.js";
import type { Result } from "./core/result.js";
import type { TraceEvent } from "./core/trace.js";
import type { Listener } from "./core/trace-span.js";
import type { TurnInput } from "./core/turn.js";
import type { Budget } from "./core/usage.js";
import { drive } from "./graphs/runtime/drive.js";
import { type Controller, type ControllerName, controllers, nameOf } from "./graphs/runtime/registry.js";
import { readSaved } from "./graphs/runtime/saved.js";
import { type Prepared, record, restore, type Trace } from "./graphs/runtime/trace.js";
import { type ModelOption, resolveReasoner } from "./models/reasoner.js";
import { clockFrom } from "./nodes/begin.js";
import { AskingOptions, checkBackend, linesOf } from "./nodes/runtime/asking.js";
import { Hints } from "./nodes/runtime/hints.js";
import { narrowed } from "./nodes/runtime/narrowed.js";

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
  /** Narrows every read, so that nothing outside it is seen or cited. */
  filter?: Filter;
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

const names = Object.keys(controllers);

const Options = AskingOptions.extend({
  controller: z
    .custom<ControllerName | Controller>((value) => names.includes(value as string) || hasMethod(value, "stream"), {
      error: `must be a compiled graph or one of: ${names.join(", ")}.`,
    })
    .default("auto"),
  hints: Hints.optional(),
  onEvent: z.custom<Listener>((value) => typeof value === "function", "must be a function.").optional(),
});

async function prepare(query: string, given: Backend, options: AnswerOptions): Promise<Prepared> {
  const question = parse(Query, query, "question");
  checkBackend(given);
  const { controller, model, history, filter, budget, hints, signal, callbacks, onEvent, ...when } = parse(
    Options,
    options,
    "options",
  );
  const input = { question, history: linesOf(history) };
  const backend = narrowed(given, filter);

  return cancellable(async () => {
    const graph = typeof controller === "string" ? (await controllers[controller]()).graph : controller;
    const context = { backend, model: await resolveReasoner(model), budget, hints, ...clockFrom(when) };
    return {
      controller: graph,
      input,
      context,
      signal,
      callbacks,
      onEvent,
      named: typeof controller === "string",
      filter,
    };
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

/** What cannot be saved, and so is given again. The question, clock, filter and budget are the saved run's. */
const LoadOptions = Options.pick({ model: true, hints: true, callbacks: true, onEvent: true }).extend({
  controller: Options.shape.controller.unwrap().optional(),
});

/** Opens the text that a trace's `save` gave, in any process, to read it or to replay it on `backend`. */
export function loadTrace(
  text: string,
  backend: Backend,
  options: Pick<AnswerOptions, "controller" | "model" | "hints" | "callbacks" | "onEvent"> = {},
): Trace {
  async function load() {
    const saved = readSaved(text);
    const { question, now, timeZone, filter, budget, hints } = saved;
    const given = compact(parse(LoadOptions, options, "options"));
    const controller = given.controller ?? (saved.named ? (saved.controller as ControllerName) : undefined);
    if (!controller || nameOf(controller) !== saved.controller) {
      const message = `The trace was made by a graph called ${JSON.stringify(saved.controller)}. Pass that graph to loadTrace as "controller".`;
      throw new RecollectError("INVALID_INPUT", message);
    }
    const job = await prepare(question, backend, { now, timeZone, filter, budget, hints, ...given, controller });
    return { job, saved };
  }
  return restore(load());
}
