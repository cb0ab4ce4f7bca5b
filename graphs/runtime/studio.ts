import type { RunnableConfig } from "@langchain/core/runnables";
import type { Backend } from "../../core/backend.js";
import { RecollectError } from "../../core/errors.js";
import type { ModelOption } from "../../models/reasoner.js";
import { DEFAULTS } from "../../nodes/runtime/context.js";
import { type Controller, type ControllerName, controllers } from "./registry.js";

export interface StudioOptions {
  /** What a run asks unless Studio's form gives `db`. Default: the sample history. */
  backend?: Backend | Promise<Backend>;
  /** As for `answer`, unless the form names another. */
  model?: ModelOption;
}

interface Configurable extends Controller {
  withConfig(config: RunnableConfig): Controller;
}

/** A controller for `langgraph.json` to name, on your own memory and model. */
export async function studio(
  controller: ControllerName | Configurable,
  { backend, model }: StudioOptions = {},
): Promise<Controller> {
  if (typeof controller === "string" && !Object.hasOwn(controllers, controller)) {
    const names = Object.keys(controllers).join(", ");
    throw new RecollectError(
      "INVALID_INPUT",
      `${JSON.stringify(controller)} is not a controller. Use one of: ${names}.`,
    );
  }
  const graph: Configurable = typeof controller === "string" ? (await controllers[controller]()).graph : controller;
  return graph.withConfig({ configurable: { [DEFAULTS]: { backend: await backend, model } } });
}
