import { END, START, StateGraph } from "@langchain/langgraph";
import { z } from "zod";
import { parse } from "../core/errors.js";
import { begin } from "../nodes/begin.js";
import { conclude } from "../nodes/conclude.js";
import { MempoState } from "../nodes/mempo/state.js";
import { rewrite, search } from "../nodes/mempo/steps.js";
import { Context } from "../nodes/runtime/context.js";
import { Outcome, Question } from "../nodes/runtime/state.js";
import { unlessStopped } from "../nodes/runtime/step.js";

const Options = z.strictObject({
  /** Searches before it must answer. */
  rounds: z.int().min(1).max(50).default(16),
  /** The size of the note, with its sources. */
  noteTokens: z.int().min(50).default(600),
});

const route = unlessStopped(({ query }: MempoState) => (query ? "search" : "conclude"));

/** "MemPO: Self-Memory Policy Optimization for Long-Horizon Agents" (arXiv 2603.00680), without its training. */
export function mempo(options: z.input<typeof Options> = {}) {
  const limits = parse(Options, options, "mempo options");
  return new StateGraph({ state: MempoState, input: Question, output: Outcome, context: Context })
    .addNode("begin", begin("mempo", MempoState))
    .addNode("search", search)
    .addNode("rewrite", rewrite(limits))
    .addNode("conclude", conclude)
    .addEdge(START, "begin")
    .addEdge("begin", "search")
    .addEdge("search", "rewrite")
    .addConditionalEdges("rewrite", route, ["search", "conclude"])
    .addEdge("conclude", END)
    .compile({ name: "mempo" });
}

export const graph = mempo();
