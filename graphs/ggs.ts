import { END, START, StateGraph } from "@langchain/langgraph";
import { z } from "zod";
import { parse } from "../core/errors.js";
import { hasMethod } from "../core/has-method.js";
import { begin } from "../nodes/begin.js";
import { conclude } from "../nodes/conclude.js";
import { execute } from "../nodes/ggs/execute.js";
import { ExperienceOptions } from "../nodes/ggs/experience.js";
import { GgsState } from "../nodes/ggs/state.js";
import { plan, recall, solve, validate } from "../nodes/ggs/steps.js";
import type { Delegate } from "../nodes/ggs/strategies.js";
import { Context } from "../nodes/runtime/context.js";
import { Outcome, Question } from "../nodes/runtime/state.js";
import { unlessStopped } from "../nodes/runtime/step.js";

const Options = z.strictObject({
  /** Plans after the first. */
  replans: z.int().min(0).max(20).default(3),
  /** How long a search may take before it counts as failed. */
  timeoutMs: z.int().min(1).max(3_600_000).default(60_000),
  /** Where to keep what has worked, and for whom. */
  experience: ExperienceOptions.optional(),
  /** Another controller, which plans may then call on. */
  delegate: z
    .custom<Delegate>((graph) => hasMethod(graph, "invoke"), { error: "must be a compiled graph." })
    .optional(),
});

const route = unlessStopped(({ directive }: GgsState) => (directive === "success" ? "conclude" : "plan"));

/** "Gradient-Directed Replanning and Dual-Channel Cognitive Memory for Autonomous LLM Agents". */
export function ggs(options: z.input<typeof Options> = {}) {
  const settings = parse(Options, options, "ggs options");
  return new StateGraph({ state: GgsState, input: Question, output: Outcome, context: Context })
    .addNode("begin", begin("ggs", GgsState))
    .addNode("recall", recall(settings))
    .addNode("plan", plan(settings))
    .addNode("execute", execute(settings))
    .addNode("validate", validate)
    .addNode("solve", solve(settings))
    .addNode("conclude", conclude)
    .addEdge(START, "begin")
    .addEdge("begin", "recall")
    .addEdge("recall", "plan")
    .addEdge("plan", "execute")
    .addEdge("execute", "validate")
    .addEdge("validate", "solve")
    .addConditionalEdges("solve", route, ["plan", "conclude"])
    .addEdge("conclude", END)
    .compile({ name: "ggs" })
    .withConfig({ recursionLimit: 10 + 4 * settings.replans });
}

export const graph = ggs();
