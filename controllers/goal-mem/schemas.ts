import { z } from "zod";
import { Subgoal } from "../../core/proof.js";
import { Asked, Records } from "../shared/asked.js";
import { Proposal } from "../shared/calculation.js";
import type { Draft } from "../shared/draft.js";
import { Antecedent } from "./rule.js";
import { Grounding, Rejection } from "./unify.js";

export const DecomposeInput = Asked.extend({
  /** For the local form alone, which can only find a bridge that some record shows. */
  records: Records,
  failed: z.array(z.object({ subgoals: z.array(z.string()), open: z.array(z.string()) })),
});
export type DecomposeInput = z.infer<typeof DecomposeInput>;

export const Decomposition = z.object({ goal: z.string(), subgoals: z.array(z.string()), many: z.boolean() });
export type Decomposition = z.infer<typeof Decomposition>;

export const GroundInput = Asked.extend({
  records: Records,
  goal: z.string(),
  subgoals: z.array(Subgoal),
  accepted: z.array(Grounding),
  rejected: z.array(Rejection),
  queries: z.array(z.string()),
});
export type GroundInput = z.infer<typeof GroundInput>;

export const Grounded = z.object({
  antecedents: z.array(Antecedent),
  groundings: z.array(Grounding),
  keep: z.array(z.string()),
  refuted: z.boolean(),
  answer: Proposal.shape.answer,
  calculation: Proposal.shape.calculation,
});
export type Grounded = z.infer<typeof Grounded> & {
  /** From the local reasoner, which states its whole rule afresh as the records show more of a chain. */
  rule?: string[];
  /** From the local reasoner: its answer, with the confidence and the doubts that go with it. */
  reading?: Draft;
};
