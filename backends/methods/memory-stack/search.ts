import { z } from "zod";
import type { Filter } from "../../../core/filter.js";
import { distinct, idsOf, type MemoryRecord } from "../../../core/record.js";
import { DAY_MS } from "../../../core/time/day.js";
import { judgment } from "../../../models/judgment.js";
import { eachOnce } from "../../../models/numbered.js";
import { judgeIfAble } from "../parts/judge-if-able.js";
import { bestFirst, matches, modesOf, type Scored } from "../parts/match.js";
import type { Search } from "../parts/search.js";
import { timesAsked } from "../parts/times-asked.js";
import { Records, timeOf } from "../parts/turns.js";
import { BY_ASSISTANT, PREFERENCE } from "./facts.js";
import { classify, type Flags, isComplex, paraphrase, rephraseQuery } from "./query.js";
import { FOLLOWS } from "./relations.js";

export interface Stages {
  /** The speaker whose turns are the assistant's. Default: `"assistant"`. */
  assistant: string;
  /** Has the model rephrase long and multi-session queries, at one call each. Default: `false`. */
  rephrase: boolean;
  /** Has the model score the best 20 facts, at one call a search. Default: `false`. */
  rerank: boolean;
}

const HITS = 30;
const BEST = 15;
const WEIGHTS = { match: 0.5, relation: 0.2, recency: 0.1, rerank: 0.2, follows: 0.2 };
const BOOSTS = { preference: 1.3, multiSession: 1.35 };
const RECENCY_DAYS = 30;
const RERANK = { records: 20, characters: 200, unscored: 0.3 };
const FACTS: Filter = { kind: "fact", status: ["active", "superseded"] };

const scoreFacts = judgment({
  name: "score_facts",
  input: z.object({ query: z.string(), facts: Records }),
  output: z.object({ scores: z.array(z.object({ n: z.int(), score: z.number().min(0).max(1) })) }),
  prompt: "Score how much each fact helps to answer the query, from 0 (not at all) to 1 (it gives the answer).",
  show: ({ query, facts }) => ({
    query,
    facts: facts.map(({ text }, index) => ({ n: index + 1, text: text.slice(0, RERANK.characters) })),
  }),
  check: ({ scores }, { facts }) => eachOnce(scores, facts.length, "fact"),
});

/** Vector and full-text search for each phrasing, fused. A query that names a time keeps to it, if any fact does. */
async function retrieve(search: Search, phrasings: readonly string[], filter: Filter): Promise<Scored[]> {
  const times = timesAsked(search).flatMap(({ from, to }) => [{ happened: { from, to } }, { said: { from, to } }]);
  const dated = { ...filter, or: times };
  const within = times.length > 0 && (await search.scan(dated, 1)).length > 0 ? dated : filter;
  const modes = modesOf(search);
  const lists = phrasings.flatMap((text) => modes.map((mode) => search.find(text, within, { k: HITS, mode })));
  return bestFirst(await matches(search, await Promise.all(lists))).slice(0, HITS);
}

/** Relations, recency and the query's kind scale a fact's match, so that they cannot carry one that is beside the point. */
async function weigh(search: Search, facts: readonly Scored[], flags: Flags): Promise<Scored[]> {
  const targets = facts.flatMap(({ links = [] }) => links.map(({ to }) => to));
  const around = await search.unfiltered.scan({ ...FACTS, or: [{ ids: targets }, { linksTo: idsOf(facts) }] });
  const sessions = new Map([...facts, ...around].map(({ id, session }) => [id, session]));
  const edges = distinct([...facts, ...around]).flatMap(({ id, links = [] }) =>
    links.filter(({ to }) => sessions.has(to)).map((edge) => ({ from: id, ...edge })),
  );
  const edgesOf = ({ id }: MemoryRecord) => edges.filter(({ from, to }) => from === id || to === id);
  const relations = facts.map((fact) =>
    edgesOf(fact).reduce((sum, { type, weight = 1 }) => sum + weight * (type === FOLLOWS ? WEIGHTS.follows : 1), 0),
  );
  const times = facts.map(timeOf);
  const now = search.options.now === undefined ? Math.max(...times) : Date.parse(search.options.now);

  return facts.map((fact, index) => {
    const relation = (relations[index] ?? 0) / Math.max(1, ...relations);
    const recency = Math.exp(-Math.max(0, now - (times[index] ?? 0)) / DAY_MS / RECENCY_DAYS);
    const signals = WEIGHTS.match + WEIGHTS.relation * relation + WEIGHTS.recency * recency * (flags.update ? 2 : 1);
    const spansSessions = edgesOf(fact).some(({ from, to }) => sessions.get(from) !== sessions.get(to));
    const boost =
      (flags.preference && fact.tags?.includes(PREFERENCE) ? BOOSTS.preference : 1) *
      (flags.multiSession && spansSessions ? BOOSTS.multiSession : 1);
    return { ...fact, score: fact.score * signals * boost };
  });
}

async function reranked(search: Search, facts: readonly Scored[]): Promise<Scored[]> {
  const reply = await judgeIfAble(search, scoreFacts, { query: search.query, facts: facts.slice(0, RERANK.records) });
  const scoreAt = (place: number) => reply?.scores.find(({ n }) => n === place + 1)?.score ?? RERANK.unscored;
  return bestFirst(facts.map((fact, place) => ({ ...fact, score: fact.score + WEIGHTS.rerank * scoreAt(place) })));
}

/** Classify, expand, search and fuse, weigh, rerank. */
export async function searchStack(search: Search, { assistant, rephrase, rerank }: Stages): Promise<MemoryRecord[]> {
  const { query } = search;
  const flags = classify(query);
  const byAssistant = flags.assistant && (await search.unfiltered.scan({ speaker: assistant }, 1)).length > 0;
  const filter: Filter = { ...(flags.update ? { kind: "fact" } : FACTS), tags: byAssistant ? BY_ASSISTANT : undefined };
  const turns: Filter = { speaker: byAssistant ? assistant : undefined };
  if ((await search.scan(filter, 1)).length === 0) return search.lead([], { turns });

  const written = rephrase && isComplex(query) ? await judgeIfAble(search, rephraseQuery, { query }) : undefined;
  const found = await retrieve(search, [query, ...paraphrase(query), ...(written?.phrasings ?? [])], filter);
  const weighed = bestFirst(await weigh(search, found, flags));
  const facts = rerank && weighed.length > 1 ? await reranked(search, weighed) : weighed;
  return search.lead(facts.slice(0, Math.max(BEST, search.k)), { turns });
}
