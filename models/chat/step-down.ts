import { hasCode } from "../../core/errors.js";
import type { Meter } from "../../core/usage.js";
import type { CompactForm, Judgment } from "../judgment.js";
import { theModel } from "./failure.js";
import { type Form, formFor, hasSteppedDown, noteFullForm } from "./forms.js";
import { type ChatModel, modelName } from "./model.js";
import { wasTooHard } from "./negotiate.js";
import { listBoundFor, type Task } from "./prompt.js";
import { replySchema } from "./schema.js";
import { renderSections } from "./sections.js";
import { type Verdict, validate } from "./validate.js";

/** Gets a reply that `verdictOn` accepts. */
export type Ask = <Output>(task: Task, verdictOn: (objects: unknown[]) => Verdict<Output>) => Promise<Output>;

function inFull<Input, Output>(judgment: Judgment<Input, Output>, input: Input, ask: Ask): Promise<Output> {
  const data = renderSections(judgment.show ? judgment.show(input) : input);
  const schema = replySchema(judgment.name, judgment.output);
  const listBound = judgment.listBound?.(input) ?? listBoundFor(data);
  return ask({ instructions: judgment.prompt, data, schema, listBound }, (found) => validate(judgment, input, found));
}

async function compactly<Input, Output>(name: string, form: CompactForm<Input, Output>, input: Input, ask: Ask) {
  const request = form.ask(input);
  if ("decided" in request) return request.decided;
  const { prompt, example, output } = request;
  const data = renderSections(request.data);
  const task = {
    instructions: prompt,
    example: { data: renderSections(example.data), reply: example.reply },
    data,
    schema: replySchema(name, output),
    listBound: listBoundFor(data),
  };
  return ask(task, (found) => validate({ output }, input, found));
}

/** Makes a judgment in full, or in its compact form if the model is known to be weak or now shows that it is. */
export async function inBestForm<Input, Output>(
  judgment: Judgment<Input, Output>,
  input: Input,
  { ask, model, meter, pinned }: { ask: Ask; model: ChatModel; meter: Meter; pinned?: Form },
): Promise<Output> {
  const { name, compact } = judgment;
  if (!compact || pinned === "full") return inFull(judgment, input, ask);
  const warn = () =>
    meter.warn({
      code: "COMPACT_FORM",
      message:
        `${theModel(modelName(model))} could not manage the full form of a request, so it was shown only a few records. ` +
        'To choose for yourself, set RECOLLECT_FORM or the option "form" to "compact" or "full".',
    });
  if ((pinned ?? formFor(model)) === "compact") {
    if (!pinned && hasSteppedDown(model)) warn();
    return compactly(name, compact, input, ask);
  }

  const full = await inFull(judgment, input, ask).then(
    (output) => ({ output }),
    (error: unknown) => (wasTooHard(error) ? { error } : Promise.reject(error)),
  );
  if ("output" in full && !compact.ranAway?.(full.output, input)) {
    noteFullForm(model, false);
    return full.output;
  }
  try {
    const output = await compactly(name, compact, input, ask);
    noteFullForm(model, true);
    warn();
    return output;
  } catch (error) {
    // A step down that did not help changes nothing, and the first failure says more.
    if (!hasCode(error, "MODEL_REPLY", "BUDGET_SPENT")) throw error;
    if ("error" in full) throw full.error;
    return full.output;
  }
}
