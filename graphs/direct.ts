import { END, START, StateGraph } from "@langchain/langgraph";
import { z } from "zod";
import { parse } from "../core/errors.js";
import { begin } from "../nodes/begin.js";
import { compose } from "../nodes/compose.js";
import { conclude } from "../nodes/conclude.js";
import { gather } from "../nodes/gather.js";
import { type retrieve, retrieveOnce } from "../nodes/retrieve.js";
import { Context } from "../nodes/runtime/context.js";
import { Outcome, Question, State } from "../nodes/runtime/state.js";

const Options = z.strictObject({
  /** Widens the search over the whole history before it answers, as a list or a count needs. */
  gather: z.boolean().default(false),
});

/** The shape of `direct`, for any way of retrieving. `auto` gives it one that also looks for later records. */
export function straightPath(retrieval: typeof retrieve, gathers: boolean) {
  const builder = new StateGraph({ state: State, input: Question, output: Outcome, context: Context })
    .addNode("begin", begin("direct"))
    .addNode("retrieve", retrieval)
    .addNode("compose", compose)
    .addNode("conclude", conclude)
    .addEdge(START, "begin")
    .addEdge("begin", "retrieve")
    .addEdge("compose", "conclude")
    .addEdge("conclude", END);
  if (gathers) builder.addNode("gather", gather).addEdge("retrieve", "gather").addEdge("gather", "compose");
  else builder.addEdge("retrieve", "compose");
  return builder.compile({ name: "direct" });
}

/** One search, then an answer. */
export const direct = (options: z.input<typeof Options> = {}) =>
  straightPath(retrieveOnce, parse(Options, options, "direct options").gather);

export const graph = direct();
