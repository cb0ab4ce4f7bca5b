import { wordingOf } from "../../../core/english/question.js";
import type { Filter } from "../../../core/filter.js";
import { chronologically, distinct, type MemoryRecord } from "../../../core/record.js";
import { entityTagsIn } from "../parts/entities.js";
import { bestFirst, matches, modesOf } from "../parts/match.js";
import type { Search } from "../parts/search.js";
import { timesAsked } from "../parts/times-asked.js";
import { type Fact, type Standing, withStanding } from "./standing.js";

const HITS = 20;
const WEIGHTS: Record<Standing, number> = {
  active: 1,
  approved: 1,
  uncertain: 0.6,
  contradicted: 0.5,
  outdated: 0.2,
  replaced: 0,
};
const LOOKING_BACK = { ...WEIGHTS, outdated: 1, replaced: 1 };

/** Whoever reads the result, model or person, sees that it is in doubt. */
const flagged = ({ standing, rivals: _, ...fact }: Fact): MemoryRecord =>
  WEIGHTS[standing] === 1 ? fact : { ...fact, text: `[${standing}] ${fact.text}` };

/** Fuses three searches, weighs each fact by its standing, and puts the sides of a conflict together, latest first. */
export async function searchFacts(search: Search): Promise<MemoryRecord[]> {
  const { query, options, unfiltered } = search;
  const now = new Date(Date.parse(options.now ?? "") || Date.now()).toISOString();
  const isHistorical = wordingOf(query).value === "earlier" || timesAsked(search).some(({ to }) => to <= now);
  const filter: Filter = { kind: "fact", status: isHistorical ? ["active", "superseded"] : "active" };
  const k = Math.max(HITS, search.k);
  const lists = await Promise.all([
    ...modesOf(search).map((mode) => search.find(query, filter, { k, mode })),
    search.find(query, { ...filter, tags: entityTagsIn(query) }, { k }),
  ]);
  const facts = await withStanding(unfiltered, await matches(search, lists), now);
  const weights = isHistorical ? LOOKING_BACK : WEIGHTS;
  const ranked = bestFirst(facts.map((fact) => ({ ...fact, score: fact.score * weights[fact.standing] })));

  const ids = facts.flatMap(({ rivals }) => rivals);
  const rivals = await withStanding(unfiltered, ids.length > 0 ? await search.scan({ ids }) : [], now);
  const bothSides = (fact: Fact) =>
    [fact, ...rivals.filter(({ id }) => fact.rivals.includes(id))]
      .map((side) => ({ ...side, similarity: fact.similarity }))
      .sort((a, b) => chronologically(b, a));
  return search.lead(distinct(ranked.flatMap(bothSides)).map(flagged));
}
