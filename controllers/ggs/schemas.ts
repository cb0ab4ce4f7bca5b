import { z } from "zod";
import { Asked, Records } from "../shared/asked.js";
import { Proposal } from "../shared/calculation.js";
import { Cited } from "../shared/citations.js";
import { Criterion, DIRECTIVES } from "./loss.js";
import { Attempt, Strategy, Subtask } from "./plan.js";

export const PlanInput = Asked.extend({
  query: z.string(),
  /** For the local form alone, which takes its leads from them. */
  records: Records,
  /** Empty in the first round, which sets them. */
  criteria: z.array(Criterion),
  unmet: z.array(z.string()),
  learnt: z.array(Cited),
  directive: z.enum(DIRECTIVES).nullable(),
  attempts: z.array(Attempt),
  allowed: z.array(Strategy),
  preferred: z.array(Strategy),
});
export type PlanInput = z.infer<typeof PlanInput>;

export const Plan = z.object({ criteria: z.array(Criterion), subtasks: z.array(Subtask) });
export type Plan = z.infer<typeof Plan>;

export const ValidateInput = Asked.extend({
  records: Records,
  criteria: z.array(Criterion),
  attempts: z.array(Attempt),
});
export type ValidateInput = z.infer<typeof ValidateInput>;

export const Validation = z.object({ ...Proposal.shape, met: z.array(z.boolean()), refuted: z.boolean() });
export type Validation = z.infer<typeof Validation>;
