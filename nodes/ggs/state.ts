import { z } from "zod";
import { Advice } from "../../controllers/ggs/lessons.js";
import { Criterion, DIRECTIVES, Loss } from "../../controllers/ggs/loss.js";
import { Attempt, Subtask } from "../../controllers/ggs/plan.js";
import { Cited } from "../../controllers/shared/citations.js";
import { listOf, State } from "../runtime/state.js";

export const GgsState = State.extend({
  advice: Advice.default(() => ({ exploit: [], caution: [], avoid: [], deadEnds: [] })),
  criteria: listOf(Criterion),
  /** This round's plan. */
  subtasks: listOf(Subtask),
  attempts: listOf(Attempt),
  /** The ids of the records that no validation has read yet. */
  unread: listOf(z.string()),
  /** The checked citations of the last validation, which may be only steps towards an answer. */
  learnt: listOf(Cited),
  /** For each round, whether each criterion was met. */
  verdicts: listOf(z.array(z.boolean())),
  /** Memory tells the thing asked about of somebody else, so no search can help. */
  refuted: z.boolean().default(false),
  losses: listOf(Loss),
  directive: z.enum(DIRECTIVES).nullable().default(null),
});
export type GgsState = z.infer<typeof GgsState>;
