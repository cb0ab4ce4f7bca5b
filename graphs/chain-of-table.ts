import { END, START, StateGraph } from "@langchain/langgraph";
import { z } from "zod";
import { parse } from "../core/errors.js";
import { begin } from "../nodes/begin.js";
import { narrow } from "../nodes/chain-of-table/narrow.js";
import { ChainState } from "../nodes/chain-of-table/state.js";
import { compose, extract, interpret, search, summarise } from "../nodes/chain-of-table/steps.js";
import { conclude } from "../nodes/conclude.js";
import { Context } from "../nodes/runtime/context.js";
import { Outcome, Question } from "../nodes/runtime/state.js";
import { unlessStopped } from "../nodes/runtime/step.js";

const Options = z.strictObject({
  /** Turns kept for a question that asks for a whole range. */
  maxTurns: z.int().min(1).default(2_000),
  /** Turns kept for a question about a topic within a range, for each day on which the best of them lie. */
  topicTurns: z.int().min(1).max(25).default(5),
  /** Prompts over which a chat model's summary may be spread. */
  maxParts: z.int().min(1).default(24),
});

const route = unlessStopped(({ exhaustive }: ChainState) => (exhaustive ? "extract" : "search"));

/** "Toward Conversational Agents with Context and Time Sensitive Long-term Memory" (arXiv 2406.00057). */
export function chainOfTable(options: z.input<typeof Options> = {}) {
  const limits = parse(Options, options, "chain-of-table options");
  return new StateGraph({ state: ChainState, input: Question, output: Outcome, context: Context })
    .addNode("begin", begin("chain-of-table", ChainState))
    .addNode("interpret", interpret)
    .addNode("narrow", narrow(limits))
    .addNode("search", search)
    .addNode("compose", compose(limits))
    .addNode("extract", extract)
    .addNode("summarise", summarise(limits))
    .addNode("conclude", conclude)
    .addEdge(START, "begin")
    .addEdge("begin", "interpret")
    .addEdge("interpret", "narrow")
    .addConditionalEdges("narrow", route, ["search", "extract", "conclude"])
    .addEdge("search", "compose")
    .addEdge("compose", "conclude")
    .addEdge("extract", "summarise")
    .addEdge("summarise", "conclude")
    .addEdge("conclude", END)
    .compile({ name: "chain-of-table" });
}

export const graph = chainOfTable();
