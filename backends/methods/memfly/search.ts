import { z } from "zod";
import { hasCode, messageOf } from "../../../core/errors.js";
import type { Filter } from "../../../core/filter.js";
import type { MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { phrasesIn } from "../parts/entities.js";
import { bestFirst, matches, type Scored } from "../parts/match.js";
import type { Search } from "../parts/search.js";
import { leadWithLikely, WALK } from "../parts/steps.js";
import { contentWords, Written } from "../parts/turns.js";
import { expanded } from "./expand.js";
import { topicsHolding } from "./kept-topics.js";
import { keywordTag, nearestKeywords } from "./keywords.js";

export interface Pathways {
  /** Has the model reduce each query to a topic and keywords, at one call a search. Default: `false`. */
  parseQueries: boolean;
  /** Walks on from the notes found, by their links and keywords. Default: `true`. */
  expand: boolean;
  /** The cosine at which a stored keyword matches a query or one of its keywords. Default: 0.5. */
  similarity: number;
}

const TOPICS = 3;
const QUERY_KEYWORDS = 5;
const MATCHES = 10;
const POOL = 20;

const parseQuery = judgment({
  name: "parse_query",
  input: z.object({ query: z.string() }),
  output: z.object({ topic: Written, keywords: z.array(Written) }),
  prompt: `Reduce this search of someone's memory to "topic", a phrase of under 8 words, and "keywords", 3 to 5 singular nouns or short noun phrases that a note with the answer would be filed under.`,
});

async function intent(search: Search, parses: boolean): Promise<{ topic: string; keywords: string[] }> {
  const { query } = search;
  try {
    if (parses) return await search.judge(parseQuery, { query });
  } catch (error) {
    if (!hasCode(error, "MODEL_REQUIRED", "MODEL_REPLY", "MODEL_UNAVAILABLE")) throw error;
    search.warn({ code: "QUERY_NOT_PARSED", message: `memfly searched by the query's own words. ${messageOf(error)}` });
  }
  // Longer words tend to be the rarer ones.
  return { topic: query, keywords: [...new Set(contentWords(query))].sort((a, b) => b.length - a.length) };
}

/** The keywords of the topics nearest to a phrase. A mean of cosines is the product with the topic's centroid. */
async function byTopic({ unfiltered }: Search, phrase: string, min: number): Promise<string[]> {
  const near = await nearestKeywords(unfiltered, phrase);
  const closeness = (topic: string[]) => topic.reduce((sum, one) => sum + (near.get(one) ?? 0), 0) / topic.length;
  const matched = [...near].flatMap(([keyword, cosine]) => (cosine >= min ? keyword : []));
  return (await topicsHolding(unfiltered, matched))
    .sort((a, b) => closeness(b) - closeness(a))
    .slice(0, TOPICS)
    .flat();
}

async function byKeyword({ unfiltered }: Search, keywords: string[], min: number): Promise<string[]> {
  const near = keywords.slice(0, QUERY_KEYWORDS).map((keyword) => nearestKeywords(unfiltered, keyword, min));
  return (await Promise.all(near)).flatMap((matches) => [...matches.keys()].slice(0, MATCHES));
}

function withChances(notes: readonly Scored[]): Scored[] {
  const total = notes.reduce((sum, { score }) => sum + score ** WALK.sharpness, Number.MIN_VALUE);
  return bestFirst(notes.map((note) => ({ ...note, score: note.score ** WALK.sharpness / total })));
}

/** Fuses two pathways to notes, by topic and by keyword, and walks on from those. */
export async function searchNotes(search: Search, { parseQueries, expand, similarity }: Pathways) {
  const ranked = (filter: Filter) => search.find(search.query, { kind: "note", ...filter }, { k: POOL });
  const holding = async (keywords: Promise<string[]>) => ranked({ tags: (await keywords).flatMap(keywordTag) });
  if ((await search.scan({ kind: "note" }, 1)).length === 0) return search.lead([]);

  const { topic, keywords } = await intent(search, parseQueries);
  const pathways: MemoryRecord[][] = await Promise.all([
    holding(byTopic(search, topic, similarity)),
    holding(byKeyword(search, keywords, similarity).then((near) => [...near, ...phrasesIn(topic)])),
  ]);
  if (pathways.flat().length === 0) pathways.push(await ranked({}));
  const found = withChances(await matches(search, pathways));
  return leadWithLikely(search, (expand ? await expanded(search, found) : found).slice(0, POOL));
}
