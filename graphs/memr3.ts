import { END, START, StateGraph } from "@langchain/langgraph";
import { z } from "zod";
import { parse } from "../core/errors.js";
import { begin } from "../nodes/begin.js";
import { conclude } from "../nodes/conclude.js";
import { Memr3State } from "../nodes/memr3/state.js";
import { assess, compose, reflect, retrieve } from "../nodes/memr3/steps.js";
import { Context } from "../nodes/runtime/context.js";
import { Outcome, Question } from "../nodes/runtime/state.js";
import { unlessStopped } from "../nodes/runtime/step.js";

const Options = z.strictObject({
  /** Assessments before it must answer. */
  rounds: z.int().min(1).max(50).default(5),
  /** Reflections in a row before it must search. */
  reflections: z.int().min(0).default(1),
});

const NODES = { retrieve: "retrieve", reflect: "reflect", reconsider: "assess", answer: "compose" } as const;
const route = unlessStopped(({ action }: Memr3State) => NODES[action]);

/** "MemR³: Memory Retrieval via Reflective Reasoning for LLM Agents" (arXiv 2512.20237). */
export function memr3(options: z.input<typeof Options> = {}) {
  const limits = parse(Options, options, "memr3 options");
  return new StateGraph({ state: Memr3State, input: Question, output: Outcome, context: Context })
    .addNode("begin", begin("memr3", Memr3State))
    .addNode("retrieve", retrieve)
    .addNode("assess", assess(limits))
    .addNode("reflect", reflect)
    .addNode("compose", compose(limits))
    .addNode("conclude", conclude)
    .addEdge(START, "begin")
    .addEdge("begin", "retrieve")
    .addEdge("retrieve", "assess")
    .addConditionalEdges("assess", route, ["retrieve", "reflect", "assess", "compose", "conclude"])
    .addEdge("reflect", "assess")
    .addEdge("compose", "conclude")
    .addEdge("conclude", END)
    .compile({ name: "memr3" });
}

export const graph = memr3();
