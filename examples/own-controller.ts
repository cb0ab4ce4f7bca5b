import { END, START, StateGraph } from "@langchain/langgraph";
import {
  begin,
  Context,
  compose,
  conclude,
  judgment,
  Outcome,
  Question,
  retrieve,
  State,
  step,
} from "recollect/graphs";
import { z } from "zod";

/** One decision in two forms: a chat model gets the prompt, and without one `local` runs. */
const chooseSession = judgment({
  name: "choose_session",
  input: z.object({ question: z.string(), records: z.array(z.object({ session: z.string(), text: z.string() })) }),
  output: z.object({ session: z.string().nullable() }),
  prompt: "Give the session that is most worth reading in full to answer the question, or null if none is.",
  local: ({ records }) => ({ session: records[0]?.session ?? null }),
});

/** Adds the rest of the most promising conversation. */
const widen = step(async ({ question, evidence }, run) => {
  const records = run.fit(evidence).flatMap(({ session, text }) => (session ? { session, text } : []));
  if (records.length === 0) return { note: "Found no session to read." };
  const { session } = await run.judge(chooseSession, { question, records });
  const turns = session ? await run.memory.scan({ session }, 15) : [];
  const others = evidence.filter(({ id }) => !turns.some((turn) => turn.id === id));
  return { evidence: [...turns, ...others], note: `Read ${turns.length} turns of the chosen session.` };
});

export const graph = new StateGraph({ state: State, input: Question, output: Outcome, context: Context })
  .addNode("begin", begin("whole-session"))
  .addNode("retrieve", retrieve)
  .addNode("widen", widen)
  .addNode("compose", compose)
  .addNode("conclude", conclude)
  .addEdge(START, "begin")
  .addEdge("begin", "retrieve")
  .addEdge("retrieve", "widen")
  .addEdge("widen", "compose")
  .addEdge("compose", "conclude")
  .addEdge("conclude", END)
  .compile({ name: "whole-session" });
