import type { Flushed, MethodMemory } from "../backends/methods/parts/method.js";
import {
  checkMethodSpec,
  METHOD_NAMES,
  type MethodName,
  readMethodSpec,
  withMethod,
} from "../backends/methods/registry.js";
import type { Store } from "../core/backend.js";
import { hasCode } from "../core/errors.js";
import type { Budget } from "../core/usage.js";
import { type Context, type Flag, UsageError } from "./command.js";
import { count, number } from "./text.js";

export const methodFlag = (help: string) =>
  ({ value: "NAME[:OPTION]", choices: METHOD_NAMES, takesOptions: true, help }) satisfies Flag;

export interface ChosenMethod {
  name: MethodName;
  open(store: Store): Promise<MethodMemory>;
}

/** The method that `--method` names, with its options checked. */
export async function chosenMethod(
  { method: spec, model }: { method?: string; model?: string },
  { terminal }: Pick<Context, "terminal">,
): Promise<ChosenMethod | undefined> {
  if (spec === undefined) return undefined;
  await checkMethodSpec(spec).catch((error: unknown) => {
    throw hasCode(error, "INVALID_INPUT") ? new UsageError(`--method: ${error.message}`) : error;
  });
  const open = (store: Store) => withMethod(spec, store, { model, onWarning: terminal.warn });
  return { name: readMethodSpec(spec).name, open };
}

export async function warnIfUnwritten(method: MethodName, store: Store, { terminal, signal }: Context): Promise<void> {
  const { tagOf } = await import("../backends/methods/parts/view.js");
  if ((await store.scan({ tags: tagOf(method) }, { limit: 1, signal })).length > 0) return;
  const message = `${method} has no records here, so only turns were searched. To write them, run import with --method ${method}.`;
  terminal.warn({ code: "NO_METHOD_RECORDS", message });
}

/** Checked first, so that a missing model does not come to light only after a long file has been indexed. */
export async function requireChatModel(method: MethodName, model: string | undefined): Promise<void> {
  const { kind } = await (await import("../models/reasoner.js")).resolveReasoner(model);
  if (kind === "chat") return;
  throw new UsageError(`${method} needs a chat model to write its records. Add --model NAME, or set RECOLLECT_MODEL.`);
}

/** Has a method work through every turn that it has not yet seen. */
export function workThrough(memory: MethodMemory, { terminal, signal }: Context, budget?: Budget): Promise<Flushed> {
  terminal.progress("Writing records…");
  return memory.flush({
    signal,
    budget,
    onProgress: ({ done, total }) => terminal.progress(`Writing records: ${number(done)} of ${count(total, "turn")}`),
  });
}

export function flushedLine(method: MethodName, { processed, pending, usage }: Flushed): string {
  const cost = `${count(usage.modelCalls, "model call")} and ${count(usage.inputTokens + usage.outputTokens, "token")}`;
  const rest = pending > 0 ? ` Run it again for the other ${number(pending)}.` : "";
  return `${method} worked through ${count(processed, "turn")} with ${cost}.${rest}`;
}
