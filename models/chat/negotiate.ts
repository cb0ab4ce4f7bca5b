import { RecollectError } from "../../core/errors.js";
import { extractObjects } from "./extract.js";
import { type Failure, failureError, theModel } from "./failure.js";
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

/** The models whose servers took a schema only once its lists were left open. */
const refusesBounds = new WeakSet<ChatModel>();

function modesLeft({ model, client: { modes } }: Connection): Mode[] {
  const known = settled.get(model);
  return known ? modes.slice(modes.indexOf(known)) : modes;
}

/** Whether a reply shows that the server took the schema and ignored it, in which case the model never saw it. */
const ignoredSchema = (mode: Mode, flaw: Flaw, calledTool: boolean) =>
  (flaw === "syntax" || flaw === "shape") && (mode === "schema" || (mode === "tool" && !calledTool));

/** The errors that an easier task might have avoided. A refusal has the same code, and is not among them. */
const overtaxed = new WeakSet<Error>();

export const wasTooHard = (error: unknown): boolean => error instanceof Error && overtaxed.has(error);

function tooHard(error: RecollectError): RecollectError {
  overtaxed.add(error);
  return error;
}

function errorOf(failure: Failure, model: ChatModel): RecollectError {
  const error = failureError(failure, modelName(model));
  return failure.kind === "length" ? tooHard(error) : error;
}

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
  let listBound = refusesBounds.has(model) ? undefined : task.listBound;
  for (let repairs = 0; ; ) {
    const result = await send(buildPrompt({ ...task, listBound }, mode, repair), connection);
    if ("kind" in result) {
      if (result.kind === "rejected" && result.blamesBounds && listBound !== undefined) {
        listBound = undefined;
        continue;
      }
      if (result.kind !== "rejected" || fallbacks.length === 0) throw errorOf(result, model);
      stepDown();
      continue;
    }
    if (listBound !== task.listBound) refusesBounds.add(model);
    const { stopped } = result;
    // What a filter let through may parse, but is not the whole reply.
    if (stopped && stopped !== "length") throw errorOf({ kind: stopped, detail: "" }, model);
    const verdict = validate(extractObjects(result.text, task.data));
    const modeWorked = verdict.flaw === undefined || verdict.flaw === "check";
    if (modeWorked && !pinned && modesLeft(connection).includes(mode)) settled.set(model, mode);
    if (verdict.flaw === undefined) return verdict;
    if (stopped) throw errorOf({ kind: stopped, detail: "" }, model);
    if (repairs++ === REPAIRS) {
      const message =
        `${theModel(modelName(model))} gave no valid reply to ${task.schema.name} in ${repairs} tries: ` +
        `the last ${FLAWS[verdict.flaw]}. Try a more capable model.`;
      throw tooHard(new RecollectError("MODEL_REPLY", message));
    }
    if (ignoredSchema(mode, verdict.flaw, result.calledTool)) stepDown();
    repair = verdict;
  }
}
