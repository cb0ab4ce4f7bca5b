import { END, START, StateGraph } from "@langchain/langgraph";
import { isSound } from "../controllers/shared/draft.js";
import { begin } from "../nodes/begin.js";
import { compose } from "../nodes/compose.js";
import { conclude } from "../nodes/conclude.js";
import { Memr3State } from "../nodes/memr3/state.js";
import { assess, retrieveWith } from "../nodes/memr3/steps.js";
import { lookUpLatest } from "../nodes/retrieve.js";
import { Context } from "../nodes/runtime/context.js";
import { Outcome, Question } from "../nodes/runtime/state.js";
import { unlessStopped } from "../nodes/runtime/step.js";
import { trim } from "../nodes/self-reflection/steps.js";

/** The method searches further only when its reader asks, so it takes no hops of its own accord. */
const retrieve = retrieveWith(lookUpLatest);

const route = unlessStopped(({ action, draft, evidence }: Memr3State) => {
  if (action === "retrieve") return "extend";
  return isSound(draft, evidence) ? "trim" : "compose";
});

/**
 * Reflects once on what a search found: if it suffices, keeps only the relevant sentences, and if not, searches again
 * with keywords added. From "Personalized Large Language Model Assistant with Evolving Conditional Memory"
 * (arXiv 2312.17257).
 */
export const selfReflection = () =>
  new StateGraph({ state: Memr3State, input: Question, output: Outcome, context: Context })
    .addNode("begin", begin("self-reflection", Memr3State))
    .addNode("retrieve", retrieve)
    .addNode("assess", assess({ rounds: 2, reflections: 0 }))
    .addNode("trim", trim)
    .addNode("extend", retrieve)
    .addNode("compose", compose)
    .addNode("conclude", conclude)
    .addEdge(START, "begin")
    .addEdge("begin", "retrieve")
    .addEdge("retrieve", "assess")
    .addConditionalEdges("assess", route, ["trim", "extend", "compose", "conclude"])
    .addEdge("trim", "conclude")
    .addEdge("extend", "compose")
    .addEdge("compose", "conclude")
    .addEdge("conclude", END)
    .compile({ name: "self-reflection" });

export const graph = selfReflection();
