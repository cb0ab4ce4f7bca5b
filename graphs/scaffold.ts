import { END, START, StateGraph } from "@langchain/langgraph";
import { begin } from "../nodes/begin.js";
import { conclude } from "../nodes/conclude.js";
import { Context } from "../nodes/runtime/context.js";
import { Outcome, Question } from "../nodes/runtime/state.js";
import { unlessStopped } from "../nodes/runtime/step.js";
import { scaffold } from "../nodes/scaffold/scaffold.js";
import { ResearchState } from "../nodes/scaffold/state.js";
import { compose, search, think } from "../nodes/scaffold/steps.js";

/** Searches and recalls before it must answer. */
const ROUNDS = 16;

const { fold, recall } = scaffold();

const route = unlessStopped(({ action }: ResearchState) => (action === "answer" ? "compose" : action));

/**
 * "Cognitive Scaffold: From Fluid Context to Crystallized Memory for Long-Horizon DeepResearch Agents" (ACL 2026),
 * without its training: a loop that thinks and searches, and folds its old rounds when the prompt fills.
 */
export const graph = new StateGraph({ state: ResearchState, input: Question, output: Outcome, context: Context })
  .addNode("begin", begin("scaffold", ResearchState))
  .addNode("search", search)
  .addNode("recall", recall)
  .addNode("fold", fold)
  .addNode("think", think(ROUNDS))
  .addNode("compose", compose)
  .addNode("conclude", conclude)
  .addEdge(START, "begin")
  .addEdge("begin", "search")
  .addEdge("search", "fold")
  .addEdge("recall", "fold")
  .addEdge("fold", "think")
  .addConditionalEdges("think", route, ["search", "recall", "compose", "conclude"])
  .addEdge("compose", "conclude")
  .addEdge("conclude", END)
  .compile({ name: "scaffold" });
