import { END, START, StateGraph } from "@langchain/langgraph";
import { PATHS, type Path } from "../controllers/auto/choose.js";
import { AutoState } from "../nodes/auto/state.js";
import { attempt, check, choose, conclude } from "../nodes/auto/steps.js";
import { begin } from "../nodes/begin.js";
import { retrieve } from "../nodes/retrieve.js";
import { Context } from "../nodes/runtime/context.js";
import { Outcome, Question } from "../nodes/runtime/state.js";
import { unlessStopped } from "../nodes/runtime/step.js";
import { chainOfTable } from "./chain-of-table.js";
import { straightPath } from "./direct.js";
import { goalMem } from "./goal-mem.js";
import { memoryT1 } from "./memory-t1.js";
import { memr3 } from "./memr3.js";
import { timeline } from "./timeline.js";

const subgraphs = {
  direct: straightPath(retrieve, false),
  gather: straightPath(retrieve, true),
  timeline,
  "chain-of-table": chainOfTable(),
  "memory-t1": memoryT1(),
  // Both start from evidence that has been read once, so they need fewer rounds than on their own.
  memr3: memr3({ rounds: 3 }),
  "goal-mem": goalMem({ breadth: 1 }),
} satisfies Record<Path, unknown>;

const attempts = PATHS.map((path): [Path, ReturnType<typeof attempt>, object] => [
  path,
  attempt(subgraphs[path]),
  { subgraphs: [subgraphs[path]] },
]);

const route = unlessStopped(({ path }: AutoState) => path);

const builder = new StateGraph({ state: AutoState, input: Question, output: Outcome, context: Context })
  .addNode("begin", begin("auto", AutoState))
  .addNode("choose", choose)
  .addNode(attempts)
  .addNode("check", check)
  .addNode("conclude", conclude)
  .addEdge(START, "begin")
  .addEdge("begin", "choose")
  .addConditionalEdges("choose", route, ["direct", "gather", "timeline", "chain-of-table", "memory-t1", "conclude"])
  .addConditionalEdges("check", route, ["memr3", "goal-mem", "conclude"])
  .addEdge("conclude", END);
for (const path of PATHS) builder.addEdge(path, "check");

/** Starts with the cheapest path that fits, and escalates only when code finds a gap or a citation that does not hold. */
export const graph = builder.compile({ name: "auto" });
