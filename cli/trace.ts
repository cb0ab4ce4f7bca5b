/** How `ask` saves a run, and replays a saved one. */

import { readFile, writeFile } from "node:fs/promises";
import type { AnswerOptions } from "../answer.js";
import type { Backend } from "../core/backend.js";
import { messageOf } from "../core/errors.js";
import { isObject } from "../core/fields.js";
import type { Result } from "../core/result.js";
import type { TraceEvent } from "../core/trace.js";
import { parsedJson } from "../ingest/json/parsed.js";
import { type Flags, UsageError, type Values } from "./command.js";

export const traceFlags = {
  "save-trace": { value: "FILE", help: "Also save the run, with the state before each step" },
  replay: { value: "FILE", help: "Run a saved trace again, in place of a question" },
  step: { value: "NAME[:N]", help: "Replay from this step, or from its Nth visit (default: the first step)" },
  state: { value: "JSON", help: "Replace these fields of the state before replaying" },
} as const satisfies Flags;
type Given = Values<typeof traceFlags> & { controller?: string; now?: string };

export interface Replay {
  text: string;
  question: string;
  timeZone: string;
  checkpoint: string;
  state: Record<string, unknown>;
}

function checkpointOf(events: readonly TraceEvent[], wanted: string | undefined): string {
  const started = events.filter((event) => event.type === "step_start");
  const steps = started.map(({ node, checkpoint }, place) => {
    const visit = started.slice(0, place + 1).filter((other) => other.node === node).length;
    return { name: visit > 1 ? `${node}:${visit}` : node, checkpoint };
  });
  const step = steps.find(({ name }) => wanted === undefined || name === wanted.replace(/:1$/, ""));
  if (step) return step.checkpoint;
  throw new UsageError(
    `--step: the trace has no such step. It has: ${steps.map(({ name }) => name).join(", ") || "none"}.`,
  );
}

function stateOf(json = "{}"): Record<string, unknown> {
  const state = parsedJson(json);
  if (isObject(state)) return state;
  throw new UsageError(`--state must be a JSON object, such as '{"query":"adopted a kitten"}'.`);
}

/** The replay that the flags ask for, checked before any memory is opened. */
export async function replayOf(flags: Given, args: readonly string[]): Promise<Replay | undefined> {
  if (flags.replay === undefined) {
    if ((flags.step ?? flags.state) === undefined) return undefined;
    throw new UsageError("--step and --state are for a saved trace. Add --replay FILE, or leave them out.");
  }
  if (args.length > 0 || (flags.controller ?? flags.now) !== undefined) {
    throw new UsageError("A replay keeps the trace's question, --controller and --now. Leave them out.");
  }
  const text = await readFile(flags.replay, "utf8").catch((error: unknown) => {
    throw new UsageError(`Cannot read ${flags.replay}: ${messageOf(error)}`);
  });
  const { question, timeZone, events } = (await import("../graphs/runtime/saved.js")).readSaved(text);
  return { text, question, timeZone, checkpoint: checkpointOf(events, flags.step), state: stateOf(flags.state) };
}

/** Answers or replays. A run that fails is saved too, since that is when a trace is most wanted. */
export async function runAsked(
  asked: string | Replay,
  backend: Backend,
  options: AnswerOptions,
  saveTo: string | undefined,
): Promise<Result> {
  const { answer, loadTrace, trace } = await import("../answer.js");
  if (typeof asked === "string" && !saveTo) return answer(asked, backend, options);
  const { model, signal } = options;
  const run =
    typeof asked === "string"
      ? trace(asked, backend, options)
      : loadTrace(asked.text, backend, { model }).replay(asked.checkpoint, { state: asked.state, signal });
  if (saveTo) await writeFile(saveTo, `${await run.save()}\n`, { mode: 0o600 });
  return run.result;
}
