import { bm25, tally } from "../../core/ranking/bm25.js";
import { fuse } from "../../core/ranking/fuse.js";
import { distinct, type MemoryRecord } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import type { Snapshot } from "./context.js";

const HOPS = 3;

const keyOf = (entity: string) => terms(entity).join(" ");

/** A snapshot's part of the graph: its event node, and its facts, whose `tags` are the entities that they join. */
export const nodesOf = ({ summary, facts }: Snapshot): MemoryRecord[] =>
  [
    ...facts.map(({ text, sources, entities }) => ({
      kind: "fact",
      text,
      sources,
      tags: entities.map(keyOf).filter(Boolean),
    })),
    { kind: "snapshot", text: summary, sources: [] },
  ].flatMap((node) => (node.text ? { ...node, id: JSON.stringify([node.text, node.sources]) } : []));

function ranked(nodes: readonly MemoryRecord[], scores: readonly number[], above: number): MemoryRecord[] {
  const scored = nodes.map((node, place) => ({ ...node, score: scores[place] ?? 0 }));
  return distinct(scored.filter(({ score }) => score > above).sort((a, b) => b.score - a.score));
}

function byWords(nodes: readonly MemoryRecord[], query: string): MemoryRecord[] {
  const documents = nodes.map(({ text }) => terms(text));
  const statistics = {
    documents: nodes.length,
    averageLength: documents.flat().length / nodes.length,
    frequencies: tally(documents.flatMap((document) => [...new Set(document)])),
  };
  const wanted = terms(query);
  return ranked(nodes, documents.map(bm25(wanted, statistics)), 0);
}

/**
 * The facts around some matches, nearest first. At one distance, each fact shares its weight among those that it is
 * joined to, so that a better match and a rarer entity count for more.
 */
function around(nodes: readonly MemoryRecord[], matches: readonly MemoryRecord[]): MemoryRecord[] {
  const degrees = tally(nodes.flatMap(({ tags = [] }) => tags));
  const reached = [...matches];
  let frontier = matches;
  for (let hop = 0; hop < HOPS; hop++) {
    const weights = new Map<string, number>();
    for (const [place, { tags = [] }] of frontier.entries()) {
      for (const tag of tags) weights.set(tag, (weights.get(tag) ?? 0) + 1 / (place + 1) / (degrees.get(tag) ?? 1));
    }
    const seen = new Set(reached.map(({ id }) => id));
    const rest = nodes.filter(({ id }) => !seen.has(id));
    const scores = rest.map(({ tags = [] }) => tags.reduce((sum, tag) => sum + (weights.get(tag) ?? 0), 0));
    frontier = ranked(rest, scores, 0);
    reached.push(...frontier);
  }
  return reached.slice(matches.length);
}

export interface GraphSearch {
  /** Results from each path. */
  k: number;
  /** The paper's δ. */
  similarity: number;
  /** Each node's cosine with the query, where there are vectors. */
  cosines?: readonly number[];
}

/** The paper's two paths: nodes that match the query, and then the facts that are linked to those. */
export function searchGraph(
  nodes: readonly MemoryRecord[],
  query: string,
  { k, similarity, cosines = [] }: GraphSearch,
) {
  const fused = fuse([byWords(nodes, query), ranked(nodes, cosines, similarity)]);
  // Each summary carries over the one before, so the best stands for them all.
  const summary = fused.find(({ kind }) => kind === "snapshot");
  const matches = fused.filter((node) => node.kind !== "snapshot" || node === summary).slice(0, k);
  return [...matches, ...around(nodes, matches).slice(0, k)];
}
