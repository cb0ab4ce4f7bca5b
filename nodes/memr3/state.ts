import { z } from "zod";
import { Finding } from "../../controllers/memr3/assess.js";
import { ACTIONS } from "../../controllers/memr3/route.js";
import { listOf, State } from "../runtime/state.js";

export const Memr3State = State.extend({
  findings: listOf(Finding),
  /** The ids that the last step retrieved. Only these records are shown to the model. */
  snippets: listOf(z.string()),
  queries: listOf(z.string()),
  reasoning: z.string().nullable().default(null),
  /** What the reasoner proposed, and what code decided. */
  proposal: z.enum(ACTIONS).default("retrieve"),
  action: z.enum([...ACTIONS, "reconsider"]).default("retrieve"),
  rounds: z.number().default(0),
  reflections: z.number().default(0),
});
export type Memr3State = z.infer<typeof Memr3State>;
