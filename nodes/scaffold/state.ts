import { z } from "zod";
import { Round, Snapshot } from "../../controllers/scaffold/context.js";
import { ACTIONS } from "../../controllers/scaffold/think.js";
import { listOf, State } from "../runtime/state.js";

/** The state of a loop that folds. The loop appends to `rounds`; `snapshots` are the graph, and last for one question. */
export const ScaffoldState = State.extend({ rounds: listOf(Round), snapshots: listOf(Snapshot) });
export type ScaffoldState = z.infer<typeof ScaffoldState>;

/** The state of the `scaffold` controller. */
export const ResearchState = ScaffoldState.extend({
  action: z.enum(ACTIONS).default("search"),
  /** Why the next round is made. */
  thought: z.string().default(""),
  /** The query of every round so far. */
  searched: listOf(z.string()),
  /** The ids of the records that the model has said bear on the question. They outlast a fold. */
  relevant: listOf(z.string()),
});
export type ResearchState = z.infer<typeof ResearchState>;
