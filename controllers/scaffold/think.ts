import { z } from "zod";
import { judgment } from "../../models/judgment.js";
import { type Asked, showAsked } from "../shared/asked.js";
import { composeAnswer } from "../shared/compose.js";
import { nextSearch, readParts } from "../shared/reading/parts.js";
import { type Context, workingContext } from "./context.js";

export const ACTIONS = ["search", "recall", "answer"] as const;

const Move = z.object({
  relevant: z.array(z.string()),
  thought: z.string(),
  action: z.enum(ACTIONS),
  query: z.string().nullable(),
});
type Move = z.infer<typeof Move>;

const ANSWER: Move = { relevant: [], thought: "", action: "answer", query: null };

export const chooseMove = judgment({
  name: "choose_move",
  input: z.custom<Asked & Context & { searched: string[] }>(),
  output: Move,
  prompt: `You research a question in records of past conversations, one round at a time. You see your latest rounds as they were. Older ones have been folded into a snapshot. The answer is written afterwards, from the records that you mark as relevant.

relevant: the ids of the records in the newest round that the answer will need, including each link of a chain and anything that corrects or replaces one of them. Add any from an earlier round that you only now see to matter.
thought: in a sentence or two, what the newest round established, with names, numbers and dates, and what to do next.
action:
- "search" looks in memory for one open part of the question.
- "recall" looks among the folded rounds, for a detail that the snapshot leaves out. It needs a snapshot.
- "answer" when every part is established, or a search for each open part has failed.
query: for a search or a recall, a few standalone words, as a speaker would have put it, using names that you have learnt. Otherwise null.`,
  show: (input) => ({ ...workingContext(input), ...showAsked(input) }),
  // A weak model's own searches find less than the question does.
  compact: { ask: () => ({ decided: ANSWER }) },
  async local(input, models): Promise<Move> {
    const { query } = await nextSearch({ ...input, records: [...input.evidence] }, models);
    return query === undefined ? ANSWER : { ...ANSWER, action: "search", query };
  },
});

/** As `composeAnswer`, but its local form reads each part of the question by itself. */
export const composeParts: typeof composeAnswer = {
  ...composeAnswer,
  local: async (input, models) => ({ ...(await readParts(input, input.records, models)), calculation: null }),
};
