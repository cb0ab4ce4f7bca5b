import { END, START, StateGraph } from "@langchain/langgraph";
import { z } from "zod";
import { parse } from "../core/errors.js";
import { begin } from "../nodes/begin.js";
import { conclude } from "../nodes/conclude.js";
import { GoalMemState } from "../nodes/goal-mem/state.js";
import { compose, decompose, retrieve, search, unify } from "../nodes/goal-mem/steps.js";
import { Context } from "../nodes/runtime/context.js";
import { Outcome, Question } from "../nodes/runtime/state.js";
import { unlessStopped } from "../nodes/runtime/step.js";

const Options = z.strictObject({
  /** Decompositions to try. */
  breadth: z.int().min(1).max(5).default(2),
  /** Further rounds of search for each, after its first. */
  depth: z.int().min(0).max(10).default(3),
});

const route = unlessStopped(({ next }: GoalMemState) => next);

/** "Goal-Oriented Reasoning for RAG-based Memory in Conversational Agentic LLM Systems" (arXiv 2605.12213). */
export function goalMem(options: z.input<typeof Options> = {}) {
  const limits = parse(Options, options, "goalMem options");
  return new StateGraph({ state: GoalMemState, input: Question, output: Outcome, context: Context })
    .addNode("begin", begin("goal-mem", GoalMemState))
    .addNode("retrieve", retrieve)
    .addNode("decompose", decompose)
    .addNode("search", search(limits))
    .addNode("unify", unify(limits))
    .addNode("compose", compose)
    .addNode("conclude", conclude)
    .addEdge(START, "begin")
    .addEdge("begin", "retrieve")
    .addEdge("retrieve", "decompose")
    .addEdge("decompose", "search")
    .addConditionalEdges("search", route, ["unify", "decompose", "conclude"])
    .addConditionalEdges("unify", route, ["search", "unify", "decompose", "compose", "conclude"])
    .addEdge("compose", "conclude")
    .addEdge("conclude", END)
    .compile({ name: "goal-mem" })
    .withConfig({ recursionLimit: 10 + limits.breadth * (3 + 2 * limits.depth) });
}

export const graph = goalMem();
