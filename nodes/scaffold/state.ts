import type { z } from "zod";
import { Round, Snapshot } from "../../controllers/scaffold/context.js";
import { listOf, State } from "../runtime/state.js";

/** The state of a loop that folds. The loop appends to `rounds`; `snapshots` are the graph, and last for one question. */
export const ScaffoldState = State.extend({ rounds: listOf(Round), snapshots: listOf(Snapshot) });
export type ScaffoldState = z.infer<typeof ScaffoldState>;
