import { z } from "zod";
import { PATHS } from "../../controllers/auto/choose.js";
import { Attempt } from "../../controllers/auto/escalate.js";
import { listOf, State } from "../runtime/state.js";

export const AutoState = State.extend({
  /** The path to take next. Edit it at an interrupt to overrule the choice. */
  path: z.enum(PATHS).default("direct"),
  attempts: listOf(Attempt),
  /** The controller whose answer stands so far. */
  answeredBy: z.string().default("auto"),
});
export type AutoState = z.infer<typeof AutoState>;
