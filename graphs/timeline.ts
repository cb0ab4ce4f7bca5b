import { END, START, StateGraph } from "@langchain/langgraph";
import { begin } from "../nodes/begin.js";
import { conclude } from "../nodes/conclude.js";
import { Context } from "../nodes/runtime/context.js";
import { Outcome, Question } from "../nodes/runtime/state.js";
import { TimelineState } from "../nodes/timeline/state.js";
import { follow, narrate } from "../nodes/timeline/steps.js";

/** The path of `auto` that follows a topic across sessions, and tells it in order of time. */
export const timeline = new StateGraph({ state: TimelineState, input: Question, output: Outcome, context: Context })
  .addNode("begin", begin("timeline", TimelineState))
  .addNode("follow", follow)
  .addNode("narrate", narrate)
  .addNode("conclude", conclude)
  .addEdge(START, "begin")
  .addEdge("begin", "follow")
  .addEdge("follow", "narrate")
  .addEdge("narrate", "conclude")
  .addEdge("conclude", END)
  .compile({ name: "timeline" });
