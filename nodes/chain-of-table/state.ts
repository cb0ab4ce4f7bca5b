import { z } from "zod";
import type { Plan } from "../../controllers/chain-of-table/read-plan.js";
import type { Filter } from "../../core/filter.js";
import { State, trusted } from "../runtime/state.js";

export const ChainState = State.extend({
  plan: trusted<Plan>().default(() => ({ chain: [], topic: { words: [], firm: false }, question: "" })),
  /** The chain so far, as the backend takes it. */
  filter: trusted<Filter>().default(() => ({})),
  /** How the rows differ from those asked for. The answer opens with it. */
  notice: z.string().nullable().default(null),
});
export type ChainState = z.infer<typeof ChainState>;
