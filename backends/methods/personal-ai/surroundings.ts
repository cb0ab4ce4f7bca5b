import { z } from "zod";
import { sourcesOf } from "../../../core/derive.js";
import { termOverlap } from "../../../core/ranking/overlap.js";
import { distinct, type MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { entityTag, entityTagsIn } from "../parts/entities.js";
import { judgeIfAble } from "../parts/judge-if-able.js";
import { withCosines } from "../parts/match.js";
import type { Search } from "../parts/search.js";
import { contentWords, Written } from "../parts/turns.js";
import { entitiesOf, isObject } from "./facts.js";
import { toGraph } from "./graph.js";
import { beamSearch, chanceOf } from "./traversals.js";

export const FACT_KINDS = ["thesis", "triple"];

/** The cosine at which a name in the query is taken for a stored one. */
const SAME_NAME = 0.8;
const STARTS = 6;
/** Facts that are read to see which of the query's phrases are entities. */
const MENTIONS = 50;
/** A search loads this many rings of entities, this many entities in each, and this many facts about each entity. */
const LOADED = { rings: 4, entities: 6, facts: 24 };

const nameEntities = judgment({
  name: "name_entities",
  input: z.object({ query: z.string() }),
  output: z.object({ entities: z.array(Written) }),
  prompt:
    "List the people, places, things and activities in this query, each by its shortest plain name, in the singular.",
});

/** The nodes that the query names: by their normalised names, and failing that by cosine. */
export async function matchEntities(search: Search, asksModel: boolean): Promise<string[]> {
  const { query, unfiltered } = search;
  const named = asksModel ? (await judgeIfAble(search, nameEntities, { query }))?.entities : undefined;
  const tags = named?.map(entityTag) ?? entityTagsIn(query);
  const mentions = await unfiltered.find(query, { kind: FACT_KINDS, tags }, { k: MENTIONS });
  const exact = mentions.flatMap(entitiesOf).filter((tag) => tags.includes(tag));
  const others = (named ?? contentWords(query)).filter((name) => !exact.includes(entityTag(name))).slice(0, STARTS);
  const near = await Promise.all(
    others.map((name) => unfiltered.nearest(name, { kind: "object", status: "archived" }, 1, SAME_NAME)),
  );
  return [...new Set([...exact, ...near.flat().map(({ text }) => entityTag(text))])].slice(0, STARTS);
}

/** An entity's facts, or those closest to the query if it has too many. */
async function factsAbout({ unfiltered, query }: Search, entity: string): Promise<MemoryRecord[]> {
  const filter = { kind: FACT_KINDS, tags: entity };
  const some = await unfiltered.scan(filter, LOADED.facts + 1);
  if (some.length <= LOADED.facts) return some;
  return distinct([...(await unfiltered.find(query, filter, { k: LOADED.facts })), ...some]).slice(0, LOADED.facts);
}

/** The facts and turns around some entities, with their closeness to the query. Each ring opens the ends of the likeliest paths. */
export async function surroundings(search: Search, starts: readonly string[]): Promise<MemoryRecord[]> {
  const scored = async (records: readonly MemoryRecord[]) =>
    (await withCosines(search, records))
      .map((record) => ({ ...record, similarity: record.similarity ?? termOverlap(search.query, record.text) }))
      .sort((a, b) => b.similarity - a.similarity);
  const facts = new Map<string, MemoryRecord>();
  const opened = new Set<string>();
  let ring = starts;
  for (let count = 0; count < LOADED.rings && ring.length > 0; count++) {
    for (const entity of ring) opened.add(entity);
    const around = distinct((await Promise.all(ring.map((entity) => factsAbout(search, entity)))).flat());
    const found = await scored(around.filter(({ id }) => !facts.has(id)));
    for (const fact of found) facts.set(fact.id, fact);
    const paths = beamSearch(toGraph([...facts.values()], starts), starts).sort((a, b) => chanceOf(b) - chanceOf(a));
    const ends = new Set(paths.flatMap((path) => path.at(-1)?.to ?? []));
    ring = [...ends].filter((node) => isObject(node) && !opened.has(node)).slice(0, LOADED.entities);
  }
  return [...facts.values(), ...(await scored(await search.unfiltered.get(sourcesOf([...facts.values()]))))];
}
