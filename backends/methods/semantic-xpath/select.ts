import { sourcesOf } from "../../../core/derive.js";
import { type Artifacts, history, latest, type Node, recordsOf, subtree } from "./artifacts.js";
import { evaluate, type Scorer, strongest, type Weighted } from "./evaluate.js";
import type { Relevance, Step } from "./parser.js";
import { printStep } from "./print.js";
import { VERSION } from "./schema.js";

/** A node with all that it holds, as callers give and get it. */
export interface Tree {
  type: string;
  attributes: Record<string, string>;
  children?: Tree[];
}

export interface Selection {
  query: string;
  /** The nodes with at least half of the best weight, best first. */
  matches: (Tree & { path: string[]; weight: number; sources: string[] })[];
  /** Each step's candidates, in tree order. */
  trace: { step: string; candidates: { path: string[]; weight: number }[] }[];
}

function stepsIn(score?: Relevance): Step[] {
  if (!score || "field" in score) return [];
  if (score.op === "aggregate") return [score.over, ...stepsIn(score.over.relevance)];
  return score.op === "not" ? stepsIn(score.of) : [...stepsIn(score.left), ...stepsIn(score.right)];
}

export const asksForHistory = (steps: readonly Step[]) =>
  steps.flatMap((step) => [step, ...stepsIn(step.relevance)]).some(({ type }) => type === VERSION);

/** Runs a query on the latest versions, or on all of them if it names `Version`. */
export async function select(artifacts: Artifacts, steps: readonly Step[], scorer: Scorer) {
  const sets = await evaluate(asksForHistory(steps) ? history(artifacts) : latest(artifacts), steps, scorer);
  const seen = new Set<unknown>();
  // A leaf that stands unchanged in many versions is one match.
  const matches = strongest(sets.at(-1) ?? []).filter(({ node }) => {
    const identity = (node.children.length === 0 && node.revision) || node;
    return !seen.has(identity) && seen.add(identity);
  });
  return { steps, sets, matches };
}

const toTree = ({ type, attributes, children }: Node): Tree => ({ type, attributes, children: children.map(toTree) });

export function toSelection({ steps, sets, matches }: Awaited<ReturnType<typeof select>>): Selection {
  const brief = ({ node, weight }: Weighted<Node>) => ({ path: node.path, weight });
  return {
    query: steps.map(printStep).join(""),
    matches: matches.map((one) => ({
      ...toTree(one.node),
      ...brief(one),
      sources: sourcesOf(recordsOf(subtree(one.node))),
    })),
    trace: steps.map((step, index) => ({ step: printStep(step), candidates: (sets[index] ?? []).map(brief) })),
  };
}
