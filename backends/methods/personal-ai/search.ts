import { distinct, idsOf, type MemoryRecord } from "../../../core/record.js";
import { bestFirst } from "../parts/match.js";
import { wording } from "../parts/reconcile.js";
import type { Search } from "../parts/search.js";
import { leadWithLikely, WALK } from "../parts/steps.js";
import { thesisOf } from "./facts.js";
import { type NodeType, toGraph } from "./graph.js";
import { FACT_KINDS, matchEntities, surroundings } from "./surroundings.js";
import { beamSearch, chanceOf, type TRAVERSALS, traversals } from "./traversals.js";

export interface Walking {
  /** The traversals whose findings are united. Default: `["beamSearch", "waterCircles"]`. */
  traversals: readonly (typeof TRAVERSALS)[number][];
  /** A type of node that is never visited. */
  exclude?: NodeType;
  /** Has the model name each query's entities, at one call a search. Default: `false`. */
  parseQueries: boolean;
}

const KEPT = 15;

/** A triple gives its place to its thesis, which has the dates and details, if that is among these records. */
function inFull(records: readonly MemoryRecord[]) {
  const byId = new Map(records.map((record) => [record.id, record]));
  return (fact: MemoryRecord) => byId.get(thesisOf(fact)) ?? fact;
}

const unrepeated = <Fact extends MemoryRecord>(facts: readonly Fact[]): Fact[] =>
  distinct(facts.map((fact) => ({ id: wording(fact), fact }))).map(({ fact }) => fact);

/** Matches the query's entities, walks outward from them, and keeps the likeliest of what was passed, then the closest. */
export async function searchGraph(search: Search, walking: Walking): Promise<MemoryRecord[]> {
  if ((await search.scan({ kind: FACT_KINDS }, 1)).length === 0) return search.lead([]);
  const starts = await matchEntities(search, walking.parseQueries);
  if (starts.length === 0) return search.lead([]);

  // A path may lead through records that the caller's filter leaves out.
  const around = await surroundings(search, starts);
  const graph = toGraph(around, starts, walking.exclude);
  const paths = walking.traversals.flatMap((name) => traversals[name](graph, starts));
  const allowed = new Set(idsOf(await search.scan({ ids: idsOf(around) })));
  const isAllowed = ({ id }: MemoryRecord) => allowed.has(id);

  const theses = walking.exclude === "thesis" ? [] : around.filter(isAllowed);
  const chances = new Map<string, number>();
  for (const path of beamSearch(graph, starts)) {
    for (const { record } of path.slice(-1)) {
      chances.set(thesisOf(record), Math.max(chanceOf(path), chances.get(thesisOf(record)) ?? 0));
    }
  }
  const passed = paths.flat().flatMap(({ record }) => (record.kind === "turn" ? [] : record));
  const facts = passed
    .map(inFull(theses))
    .filter(isAllowed)
    .map((fact) => {
      const chance = chances.get(thesisOf(fact)) ?? 0;
      return { ...fact, score: chance >= WALK.likely ? chance : (fact.similarity ?? 0) - 1 };
    });
  const episodes = paths.flatMap(([first]) => (first?.record.kind === "turn" ? first.record : [])).filter(isAllowed);
  return leadWithLikely(search, unrepeated(bestFirst(facts)).slice(0, KEPT), distinct(episodes).slice(0, KEPT));
}
