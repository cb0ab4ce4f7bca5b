import { distinct } from "../../../core/record.js";
import { chancesOf, WALK } from "../parts/steps.js";
import { entitiesOf, isObject, thesisOf } from "./facts.js";
import type { Edge, Graph } from "./graph.js";

/** In a beam, each edge has the chance that a walk which has come so far takes it. */
export type Path = readonly (Edge & { chance?: number })[];

/** Walks a graph from the query's entities. It calls neither a model nor a store. */
export type Traversal = (graph: Graph, starts: readonly string[]) => Path[];

const BEAM = { depth: 5, paths: 10 };
const A_STAR = { depth: 10, visits: 150 };
const CIRCLES = { depth: 5, meeting: 25, others: 6, theses: 15, episodes: 15 };

export const chanceOf = (path: Path): number => path.reduce((product, { chance = 1 }) => product * chance, 1);

/** A triple, its thesis and their turn say one thing, so stepping from one to another leads nowhere new. */
function retells(path: Path, { record }: Edge): boolean {
  const told = path.flatMap((edge) => edge.record.sources);
  return record.id !== path.at(-1)?.record.id && record.sources.every((id) => told.includes(id));
}

/**
 * Shares the chance out among the edges that leave some objects. A thesis and its triples tell one thing, so they count
 * once. Of several objects, one that much is told of gains nothing by that.
 */
function weighed(edges: readonly Edge[]): Path {
  const toldOf = (node: string) =>
    new Set(edges.flatMap(({ from, record }) => (from === node ? thesisOf(record) : [])));
  const nodes = new Map([...new Set(edges.map(({ from }) => from))].map((node) => [node, toldOf(node).size]));
  const appeals = new Map<string, number>();
  for (const { from, record, similarity } of edges) {
    const crowding = nodes.size > 1 ? WALK.temperature * Math.log(nodes.get(from) ?? 1) : 0;
    const appeal = similarity + (entitiesOf(record)[0] === from ? WALK.about : 0) - crowding;
    appeals.set(thesisOf(record), Math.max(appeal, appeals.get(thesisOf(record)) ?? appeal));
  }
  const [told, chances] = [[...appeals.keys()], chancesOf([...appeals.values()])];
  return edges.map((edge) => ({ ...edge, chance: chances[told.indexOf(thesisOf(edge.record))] }));
}

/** Every way of making a path one edge longer. A thesis or a turn leads on to each of its objects for certain. */
function branchesOf(graph: Graph, path: Path): Path[] {
  const { to = "", record } = path.at(-1) ?? {};
  const open = (graph.get(to) ?? []).filter((edge) => !retells(path, edge));
  const steps = isObject(to) ? weighed(open.filter((edge) => edge.record.id !== record?.id)) : open;
  return steps.map((edge) => [...path, edge]);
}

/** The likeliest of some paths that end where none has before. Those that end with the same fact count as one. */
function prune(paths: readonly Path[], taken: Set<string>): Path[] {
  const told = new Set<string>();
  return paths
    .toSorted((a, b) => chanceOf(b) - chanceOf(a))
    .filter((path) => {
      const last = path.at(-1);
      if (!last || taken.has(last.to) || (told.size === BEAM.paths && !told.has(thesisOf(last.record)))) return false;
      told.add(thesisOf(last.record));
      return taken.add(last.to);
    });
}

/** From each start, every path that was in the beam at some depth. They form a tree: no node is reached twice. */
export const beamSearch: Traversal = (graph, starts) => {
  const firsts = weighed(starts.flatMap((start) => graph.get(start) ?? []));
  return starts.flatMap((start) => {
    const taken = new Set([start]);
    const kept: Path[] = [];
    let open: Path[] = firsts.flatMap((edge) => (edge.from === start ? [[edge]] : []));
    for (let depth = 0; depth < BEAM.depth; depth++) {
      const beam = prune(open, taken);
      kept.push(...beam);
      open = beam.flatMap((path) => branchesOf(graph, path));
    }
    return kept;
  });
};

/** Edges cost 1. What is left to go is guessed as 1 − cosine, which is never too much, so the path is a shortest one. */
function shortestPath(graph: Graph, start: string, goal: string): Path[] {
  const open = [{ node: start, path: [] as Edge[], cost: 0 }];
  const visited = new Set<string>();
  while (visited.size < A_STAR.visits) {
    const best = open.sort((a, b) => b.cost - a.cost).pop();
    if (!best) break;
    if (best.node === goal) return [best.path];
    if (visited.has(best.node)) continue;
    visited.add(best.node);
    if (best.path.length === A_STAR.depth) continue;
    for (const edge of graph.get(best.node) ?? []) {
      const left = edge.to === goal ? 0 : Math.min(1, 1 - edge.similarity);
      if (!visited.has(edge.to))
        open.push({ node: edge.to, path: [...best.path, edge], cost: best.path.length + 1 + left });
    }
  }
  return [];
}

/** A shortest path between each two starts. With only one start there is none to find, and a beam search stands in. */
export const aStar: Traversal = (graph, starts) =>
  starts.length < 2
    ? beamSearch(graph, starts)
    : starts.flatMap((start, index) => starts.slice(index + 1).flatMap((goal) => shortestPath(graph, start, goal)));

/** The circle around a start in which each record is first met, counted from 1. */
function circles(graph: Graph, start: string): Map<string, number> {
  const met = new Map<string, number>();
  const visited = new Set([start]);
  let front = [start];
  for (let depth = 1; depth <= CIRCLES.depth; depth++) {
    const edges = front.flatMap((node) => graph.get(node) ?? []);
    for (const { record } of edges) if (!met.has(record.id)) met.set(record.id, depth);
    front = edges.map(({ to }) => to).filter((node) => !visited.has(node) && visited.add(node));
  }
  return met;
}

/** Spreads from every start at once: triples where the circles meet, then what holds the most of the query's entities. */
export const waterCircles: Traversal = (graph, starts) => {
  const spread = starts.map((start) => circles(graph, start));
  const reached = distinct([...graph.values()].flat().map((edge) => ({ id: edge.record.id, edge })))
    .map(({ id, edge }) => ({ edge, depths: spread.flatMap((met) => met.get(id) ?? []).sort((a, b) => a - b) }))
    .filter(({ depths }) => depths.length > 0);
  /** The lowest costs of one kind. A record whose cost is infinite does not qualify. */
  const best = (kind: string, count: number, cost: (depths: number[]) => number) =>
    reached
      .filter(({ edge, depths }) => edge.record.kind === kind && Number.isFinite(cost(depths)))
      .sort((a, b) => cost(a.depths) - cost(b.depths) || b.edge.similarity - a.edge.similarity)
      .slice(0, count)
      .map(({ edge }) => [edge]);
  const byEntities = (depths: number[]) => 1 / depths.filter((depth) => depth === 1).length;
  return [
    ...best("triple", CIRCLES.meeting, ([first = 0, second = Infinity]) => first + second),
    ...best("triple", CIRCLES.others, ([first = 0, second]) => (second === undefined ? first : Infinity)),
    ...best("thesis", CIRCLES.theses, byEntities),
    ...best("turn", CIRCLES.episodes, byEntities),
  ];
};

export const TRAVERSALS = ["beamSearch", "waterCircles", "aStar"] as const;
export const traversals: Record<(typeof TRAVERSALS)[number], Traversal> = { beamSearch, waterCircles, aStar };
