import { RecollectError } from "../../core/errors.js";
import { extractObjects } from "./extract.js";
import { failureError, theModel } from "./failure.js";
import { type ChatModel, modelName } from "./model.js";
import { buildPrompt, type Mode, type Repair, type Task } from "./prompt.js";
import { type Connection, send } from "./send.js";
import type { Flaw, Verdict } from "./validate.js";

const REPAIRS = 2;

const FLAWS: Record<Flaw, string> = {
  syntax: "was not JSON",
  shape: "did not fit the schema",
  value: "held a value that the schema forbids",
  check: "failed its checks",
};

/** The mode that each model had to step down to. */
const settled = new WeakMap<ChatModel, Mode>();

function modesLeft({ model, client: { modes } }: Connection): Mode[] {
  const known = settled.get(model);
  return known ? modes.slice(modes.indexOf(known)) : modes;
}

/** Whether a reply shows that the server took the schema and ignored it, in which case the model never saw it. */
const ignoredSchema = (mode: Mode, flaw: Flaw, calledTool: boolean) =>
  (flaw === "syntax" || flaw === "shape") && (mode === "schema" || (mode === "tool" && !calledTool));

/** Gets a valid reply, by stepping down through the modes and by asking for repairs. */
export async function negotiate<Output>(
  task: Task,
  validate: (objects: unknown[]) => Verdict<Output>,
  connection: Connection,
  pinned?: Mode,
): Promise<{ reply: unknown; output: Output }> {
  const { model } = connection;
  let [mode = "prompt", ...fallbacks] = pinned ? [pinned] : modesLeft(connection);
  const stepDown = () => {
    [mode = mode, ...fallbacks] = fallbacks;
  };
  let repair: Repair | undefined;
  for (let repairs = 0; ; ) {
    const result = await send(buildPrompt(task, mode, repair), connection);
    if ("kind" in result) {
      if (result.kind !== "rejected" || fallbacks.length === 0) throw failureError(result, modelName(model));
      stepDown();
      continue;
    }
    const { stopped } = result;
    // What a filter let through may parse, but is not the whole reply.
    if (stopped && stopped !== "length") throw failureError({ kind: stopped, detail: "" }, modelName(model));
    const verdict = validate(extractObjects(result.text, task.data));
    const modeWorked = verdict.flaw === undefined || verdict.flaw === "check";
    if (modeWorked && !pinned && modesLeft(connection).includes(mode)) settled.set(model, mode);
    if (verdict.flaw === undefined) return verdict;
    if (stopped) throw failureError({ kind: stopped, detail: "" }, modelName(model));
    if (repairs++ === REPAIRS) {
      throw new RecollectError(
        "MODEL_REPLY",
        `${theModel(modelName(model))} gave no valid reply to ${task.schema.name} in ${repairs} tries: ` +
          `the last ${FLAWS[verdict.flaw]}. Try a more capable model.`,
      );
    }
    if (ignoredSchema(mode, verdict.flaw, result.calledTool)) stepDown();
    repair = verdict;
  }
}
