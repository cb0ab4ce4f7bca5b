import { END, START, StateGraph } from "@langchain/langgraph";
import { z } from "zod";
import { parse } from "../core/errors.js";
import { begin } from "../nodes/begin.js";
import { conclude } from "../nodes/conclude.js";
import { T1State } from "../nodes/memory-t1/state.js";
import { gather, rank, select } from "../nodes/memory-t1/steps.js";
import { locate, predict } from "../nodes/memory-t1/window.js";
import { Context } from "../nodes/runtime/context.js";
import { Outcome, Question } from "../nodes/runtime/state.js";
import { unlessStopped } from "../nodes/runtime/step.js";

const Options = z.strictObject({
  /** Candidate sessions from which the evidence is chosen. */
  sessions: z.int().min(1).default(10),
});

const afterPredict = unlessStopped(({ anchor }: T1State) => (anchor ? "locate" : "gather"));
const afterSelect = unlessStopped(({ margins }: T1State) => (margins.length > 0 ? "gather" : "conclude"));

/** "Memory-T1: Reinforcement Learning for Temporal Reasoning in Multi-session Agents" (arXiv 2512.20092), untrained. */
export function memoryT1(options: z.input<typeof Options> = {}) {
  const limits = parse(Options, options, "memory-t1 options");
  return new StateGraph({ state: T1State, input: Question, output: Outcome, context: Context })
    .addNode("begin", begin("memory-t1", T1State))
    .addNode("predict", predict)
    .addNode("locate", locate)
    .addNode("gather", gather)
    .addNode("rank", rank(limits))
    .addNode("select", select)
    .addNode("conclude", conclude)
    .addEdge(START, "begin")
    .addEdge("begin", "predict")
    .addConditionalEdges("predict", afterPredict, ["locate", "gather", "conclude"])
    .addEdge("locate", "gather")
    .addEdge("gather", "rank")
    .addEdge("rank", "select")
    .addConditionalEdges("select", afterSelect, ["gather", "conclude"])
    .addEdge("conclude", END)
    .compile({ name: "memory-t1" });
}

export const graph = memoryT1();
