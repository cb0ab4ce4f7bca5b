import { cancellable } from "../../core/cancel.js";
import { hasCode, type Warning } from "../../core/errors.js";
import { compact, type JsonObject } from "../../core/fields.js";
import type { TraceSpan } from "../../core/trace-span.js";
import { addUsage, budgetSpent, deadlineOf, Meter, remaining, type Usage } from "../../core/usage.js";
import { distinctWarnings } from "../../core/warnings.js";
import { unlessBegun } from "../begin.js";
import { type Config, type Run, startRun } from "./run.js";
import type { State } from "./state.js";
import { nodeOf, openStep } from "./tracing.js";

/** A step's changes to the state, with its line in the trace. */
export type Report<Own extends State> = Partial<Own> & { note: string; detail?: JsonObject };

/** Adds a step to the state's running accounts: the trace, the usage and the warnings. */
export function account<Own extends State>(
  state: State,
  config: Config,
  { note, detail, ...update }: Report<Own>,
  { usage, warnings }: { usage: Usage; warnings: readonly Warning[] },
  span: TraceSpan<"step"> | undefined = openStep(state.controller, config),
): Partial<Own> {
  span?.end({ note, detail }, usage);
  return {
    ...(update as unknown as Partial<Own>),
    trace: [...state.trace, compact({ controller: state.controller, node: nodeOf(config), note, detail, usage })],
    usage: addUsage(state.usage, usage),
    warnings: distinctWarnings([...state.warnings, ...warnings]),
  };
}

/**
 * Makes a graph node out of some work. The step is traced and metered; a spent budget or a model that cannot reply
 * sets `stopReason` instead of throwing, and from then on steps pass the state through to `conclude`.
 */
export function step<Own extends State = State>(work: (state: Own, run: Run) => Report<Own> | Promise<Report<Own>>) {
  return async (given: Own, config: Config): Promise<Partial<Own>> => {
    if (given.stopReason) return {};
    const opening = unlessBegun(given, config);
    const state = { ...given, ...opening };
    const started = performance.now();
    const span = openStep(state.controller, config);
    const budget = remaining(config.context?.budget ?? {}, state.usage);
    let meter = new Meter();
    let report: Report<Own>;
    try {
      if (budget.ms === 0) throw budgetSpent("ms");
      report = await cancellable(
        async (signal) => {
          meter = new Meter(budget, signal);
          return work(state, await startRun(state, config, meter, span));
        },
        config.signal,
        deadlineOf(budget),
      );
    } catch (error) {
      if (!hasCode(error, "BUDGET_SPENT", "MODEL_REPLY")) {
        span?.fail(error);
        throw error;
      }
      meter.warn({ code: error.code, message: error.message });
      const stopReason = error.code === "BUDGET_SPENT" ? "budget" : "invalid_reply";
      report = { stopReason, note: `Stopped. ${error.message}` } as Report<Own>;
    }
    meter.spend({ ms: Math.round(performance.now() - started) });
    return account<Own>(state, config, { ...opening, ...report }, meter, span);
  };
}

/** Wraps a router so that a stopped run leaves its loop. */
export const unlessStopped =
  <Own extends State, Next extends string>(route: (state: Own) => Next) =>
  (state: Own): Next | "conclude" =>
    state.stopReason ? "conclude" : route(state);
