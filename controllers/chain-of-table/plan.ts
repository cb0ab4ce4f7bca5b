import { z } from "zod";
import { words } from "../../core/terms.js";
import type { Clock } from "../../core/time/resolve.js";
import { judgment } from "../../models/judgment.js";
import { Asked, showAsked } from "../shared/asked.js";
import { Operation, readOperation } from "./operations.js";
import type { Plan } from "./read-plan.js";

const Proposed = z.object({ question: z.string(), operations: z.array(Operation), topic: z.string().nullable() });

/** The paper's rewriting, its two classifiers and its whole chain, in one call. `readPlan` is the local form. */
export const planChain = judgment({
  name: "plan_chain",
  input: Asked,
  output: Proposed,
  prompt: `Past conversations are kept in a table, one row for each turn. Plan how to find the rows that a question is about.

question: the question rewritten to stand alone, using the history for words such as "that" and "then". Leave a clear one as it is.

operations: filters, applied in order. "value" keeps rows that have any of the values; "between" keeps rows from low to high, both included; "except" drops rows that have any of the values. The columns:
- date: when the turn was said. YYYY-MM-DD, or plain words such as "last Friday", "3 days ago" or "March 2024", which code will work out.
- weekday: Monday to Sunday, for talk on every such day.
- time: the time of day, HH:MM.
- session: a conversation's number, from 1 for the first.
- sessions_ago: 1 for the last conversation, 2 for the one before.
- nth_session: a conversation's place within the dates of an earlier operation: 1 for the first of them, -1 for the last.
- speaker: a name; "user" for the asker, "assistant" for you. Only when one person's words are asked for.
Filter only on what the question says about the conversation itself. The date of an event is not the date on which it was talked about, so it gets no operation; nor does that of a meeting with other people.

topic: a few words for what is sought within those rows, or null if the question asks for all that was said.`,
  show: showAsked,
  check: ({ operations }, { clock }) =>
    operations.map((operation) => readOperation(operation, clock)).filter((read) => typeof read === "string"),
});

export function toPlan({ question, operations, topic }: z.infer<typeof Proposed>, clock: Clock): Plan {
  const chain = operations
    .map((operation) => readOperation(operation, clock))
    .filter((read) => typeof read !== "string");
  return { chain, topic: { words: words(topic ?? ""), firm: true }, question };
}
