import { distinct, idsOf, type MemoryRecord } from "../../../core/record.js";
import { bestFirst, type Scored } from "../parts/match.js";
import { wording } from "../parts/reconcile.js";
import type { Search } from "../parts/search.js";
import { DRAWN_FROM } from "./facts.js";
import { type NodeType, toGraph } from "./graph.js";
import { FACT_KINDS, matchEntities, surroundings } from "./surroundings.js";
import { type Path, scoreOf, type TRAVERSALS, traversals } from "./traversals.js";

export interface Walking {
  /** The traversals whose findings are united. Default: `["beamSearch", "waterCircles"]`. */
  traversals: readonly (typeof TRAVERSALS)[number][];
  /** A type of node that is never visited. */
  exclude?: NodeType;
  /** Has the model name each query's entities, at one call a search. Default: `false`. */
  parseQueries: boolean;
}

const KEPT = 15;

/** A fact scores its own cosine, or that of the path which led to it, so that a bridge is not lost for its wording. */
const factsOn = (path: Path): Scored[] =>
  path
    .map(({ record, similarity }, index) => ({
      ...record,
      score: Math.max(similarity, scoreOf(path.slice(0, index + 1))),
    }))
    .filter(({ kind }) => kind !== "turn");

/** A triple gives its place to its thesis, which has the dates and details, if that is among these records. */
function inFull(records: readonly MemoryRecord[]) {
  const byId = new Map(records.map((record) => [record.id, record]));
  return (fact: MemoryRecord) => byId.get(fact.links?.find(({ type }) => type === DRAWN_FROM)?.to ?? "") ?? fact;
}

const unrepeated = (facts: readonly MemoryRecord[]): MemoryRecord[] =>
  distinct(facts.map((fact) => ({ id: wording(fact), fact }))).map(({ fact }) => fact);

/** Matches the query's entities, walks outward from them, and keeps the closest of what was passed. */
export async function searchGraph(search: Search, walking: Walking): Promise<MemoryRecord[]> {
  if ((await search.scan({ kind: FACT_KINDS }, 1)).length === 0) return search.blend([]);
  const starts = await matchEntities(search, walking.parseQueries);
  if (starts.length === 0) return search.blend([]);

  // A path may lead through records that the caller's filter leaves out.
  const around = await surroundings(search, starts);
  const graph = toGraph(around, starts, walking.exclude);
  const paths = walking.traversals.flatMap((name) => traversals[name](graph, starts));
  const allowed = new Set(idsOf(await search.scan({ ids: idsOf(around) })));
  const isAllowed = ({ id }: MemoryRecord) => allowed.has(id);

  const theses = walking.exclude === "thesis" ? [] : around.filter(isAllowed);
  const facts = unrepeated(bestFirst(paths.flatMap(factsOn)).map(inFull(theses)).filter(isAllowed));
  const episodes = paths.flatMap(([first]) => (first?.record.kind === "turn" ? first.record : [])).filter(isAllowed);
  return search.blend(facts.slice(0, KEPT), {}, episodes.slice(0, KEPT));
}
