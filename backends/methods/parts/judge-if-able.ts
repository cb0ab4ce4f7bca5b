import { hasCode, messageOf } from "../../../core/errors.js";
import type { Judgment } from "../../../models/judgment.js";
import type { View } from "./view.js";

/** A step that a search can do without. If there is no model, or it fails, this warns and gives nothing. */
export async function ifAble<Value>(view: View, name: string, step: () => Promise<Value>) {
  try {
    return await step();
  } catch (error) {
    if (!hasCode(error, "MODEL_REQUIRED", "MODEL_REPLY", "MODEL_UNAVAILABLE")) throw error;
    const message = `${view.setting.method} searched without ${name}. ${messageOf(error)}`;
    view.warn({ code: "SEARCH_STEP_SKIPPED", message });
    return undefined;
  }
}

export const judgeIfAble = <Input, Output>(view: View, judgment: Judgment<Input, Output>, input: Input) =>
  ifAble(view, judgment.name, () => view.judge(judgment, input));
