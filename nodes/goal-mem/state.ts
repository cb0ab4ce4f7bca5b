import { z } from "zod";
import { Grounding, Rejection } from "../../controllers/goal-mem/unify.js";
import { Subgoal } from "../../core/proof.js";
import { listOf, State } from "../runtime/state.js";

export const GoalMemState = State.extend({
  goal: z.string().default(""),
  /** The rule being tried, with the antecedents added to it. */
  subgoals: listOf(Subgoal),
  /** The answer is to be gathered from several records, so searches go wider. */
  many: z.boolean().default(false),
  groundings: listOf(Grounding),
  rejected: listOf(Rejection),
  /** The ids of the records that the next unification reads. */
  pool: listOf(z.string()),
  /** The ids of records that have borne on a subgoal of any rule, which every later unification reads too. */
  kept: listOf(z.string()),
  /** The ids of the records that were shown because they overturn a link. Each is shown for that once. */
  overturning: listOf(z.string()),
  queries: listOf(z.string()),
  /** Unifications of this rule so far. */
  rounds: z.number().default(0),
  failed: listOf(z.object({ subgoals: z.array(z.string()), open: z.array(z.string()) })),
  next: z.enum(["decompose", "search", "unify", "compose", "conclude"]).default("decompose"),
});
export type GoalMemState = z.infer<typeof GoalMemState>;
