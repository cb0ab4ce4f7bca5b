import { parse, RecollectError } from "../../core/errors.js";
import { hasMethod } from "../../core/has-method.js";
import { Hints } from "../../nodes/runtime/hints.js";
import { type Controller, nameOf } from "./registry.js";

/** A controller that always has these hints, so that `evaluate` can set it beside the same one without them. */
export function withHints(controller: Controller, given: Hints): Controller {
  const hints = parse(Hints, given, "hints");
  if (!hasMethod(controller, "stream")) {
    throw new RecollectError("INVALID_INPUT", "withHints needs a compiled graph, such as direct().");
  }
  return {
    name: `${nameOf(controller)} with hints`,
    stream: (input: never, options?: { context?: object }) =>
      controller.stream(input, { ...options, context: { ...options?.context, hints } } as never),
  };
}
