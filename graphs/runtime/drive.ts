import type { RunnableConfig } from "@langchain/core/runnables";
import type { z } from "zod";
import { settle } from "../../controllers/shared/draft.js";
import type { Backend, Found } from "../../core/backend.js";
import { cancellable } from "../../core/cancel.js";
import { parse } from "../../core/errors.js";
import { compact } from "../../core/fields.js";
import type { Result } from "../../core/result.js";
import { type Listener, TraceSpan } from "../../core/trace-span.js";
import { conclude } from "../../nodes/conclude.js";
import type { Context } from "../../nodes/runtime/context.js";
import { toRecords } from "../../nodes/runtime/found.js";
import { Outcome, type Question, State } from "../../nodes/runtime/state.js";
import { intercept, RUN_SPAN } from "../../nodes/runtime/tracing.js";
import { detached } from "./detach.js";
import { type Controller, nameOf } from "./registry.js";

/** Our controllers bound their own loops well under this. It stops a user's graph that does not. */
const BASE_STEPS = 200;
const STEPS_PER_CALL = 4;

/** One run to be made. */
export interface Job extends Pick<RunnableConfig, "signal" | "callbacks"> {
  controller: Controller;
  input: z.infer<typeof Question>;
  context: Context & { backend: Backend };
  onEvent?: Listener;
  /** For a controller that has a checkpointer. */
  thread?: { thread_id: string };
  /** The run that this one replays. It resumes its thread, and `input` is not sent. */
  replayOf?: string;
  /** Gathers what the backend returns. A replay may cite what the runs before it found. */
  seen?: Found[];
}

const noting = (backend: Backend, seen: Found[]): Backend =>
  intercept(backend, async ({ name }, read) => {
    const found = await read();
    if (name !== "sessions" && Array.isArray(found)) for (const record of found) seen.push(record);
    return found;
  });

/** A user's graph need not end in `conclude`, so its citations are checked against what the backend really returned. */
function verified(outcome: z.infer<typeof Outcome>, seen: readonly Found[]) {
  if (outcome.status === "unknown") return outcome;
  const { text, citations, gaps } = outcome;
  const cited = toRecords(seen.filter(({ id }) => citations.some((citation) => citation.id === String(id))));
  const verdict = settle({ answer: text, citations, gaps }, cited);
  const status = verdict.status === "answered" ? outcome.status : verdict.status;
  return { ...outcome, ...verdict, status, warnings: [...outcome.warnings, ...verdict.warnings] };
}

async function finish(job: Job, signal: AbortSignal, span?: TraceSpan<"run">): Promise<Result> {
  const { controller, input, context, callbacks, thread, replayOf, seen = [] } = job;
  const started = performance.now();
  const configurable = { ...thread, [RUN_SPAN]: span };
  const options = {
    signal,
    callbacks,
    configurable,
    context: { ...context, backend: noting(context.backend, seen) },
    recursionLimit: BASE_STEPS + STEPS_PER_CALL * (context.budget?.modelCalls ?? 0),
    streamMode: "values",
  };
  let state: object = input;
  try {
    const stream = await detached(() => controller.stream((replayOf ? null : input) as never, options as never));
    for await (const values of stream) state = { ...state, ...Object(values) };
  } catch (error) {
    if (!(error instanceof Error && error.name === "GraphRecursionError")) throw error;
    const config = { configurable, metadata: { langgraph_node: "conclude" } };
    state = { ...state, ...conclude({ ...State.parse(state), stopReason: "budget" }, config) };
  }
  const outcome = verified(parse(Outcome, state, "the controller's result"), seen);
  return {
    ...compact(outcome),
    controller: outcome.controller || nameOf(controller),
    stopReason: outcome.stopReason ?? "complete",
    usage: { ...outcome.usage, ms: Math.round(performance.now() - started) },
  };
}

/** Runs a controller to its end, or to the step limit, and gives its result. */
export async function drive(job: Job): Promise<Result> {
  const { controller, input, onEvent, replayOf } = job;
  const span =
    onEvent && TraceSpan.run({ question: input.question, controller: nameOf(controller), replayOf }, onEvent);
  try {
    const result = await cancellable((signal) => finish(job, signal, span), job.signal);
    span?.end({ result });
    return result;
  } catch (error) {
    span?.fail(error);
    throw error;
  }
}
