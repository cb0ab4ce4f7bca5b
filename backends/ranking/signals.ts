import { speaksOf } from "../../core/english/people.js";
import { inverseFrequency } from "../../core/ranking/bm25.js";
import { novelty } from "../../core/ranking/novelty.js";
import type { MemoryRecord } from "../../core/record.js";
import { dot } from "../../core/vectors.js";
import { saidNear, tellsOf } from "./dates.js";
import type { Candidate, Pool } from "./pool.js";
import type { Query } from "./query.js";

/** In terms. A turn this long depends half as much on its neighbours, and gains nothing by being longer. */
const FULL_TURN = 40;
/** A query with this many terms describes one occasion. A shorter one may be answered anywhere. */
const FULL_QUERY = 6;

/** Gives a candidate between the two turns before it and the two after, as far as those are candidates too. */
function passages(candidates: readonly Candidate[]) {
  const sessions = new Map<string, Map<number, Candidate>>();
  for (const candidate of candidates) {
    const { session, sequence } = candidate.record;
    if (session === undefined || sequence === undefined) continue;
    sessions.set(session, (sessions.get(session) ?? new Map()).set(sequence, candidate));
  }
  return (own: Candidate) => {
    const { session = "", sequence = Number.NaN } = own.record;
    const turns = sessions.get(session);
    return [-2, -1, 0, 1, 2].map((offset) => (offset === 0 ? own : turns?.get(sequence + offset)));
  };
}

/** The share of the query's terms, weighted by rarity, that pass a test. Each comes with its place in the query. */
function coverage({ terms }: Query, { statistics }: Pool) {
  const known = terms.flatMap((term, place) =>
    statistics.frequencies.get(term) ? { term, place, rarity: inverseFrequency(term, statistics) } : [],
  );
  const total = known.reduce((sum, { rarity }) => sum + rarity, 0);
  return (test: (place: number, term: string) => boolean) =>
    known.reduce((sum, { term, place, rarity }) => sum + (test(place, term) ? rarity / total : 0), 0);
}

const holds = (turn: Candidate | undefined, place: number) => Boolean(turn?.wording.counts[place]);

/** 1 for a record by or about the first person asked about, and a half for the others or when there is no telling. */
function aboutness({ asked, names }: Query) {
  const mentions = speaksOf(names);
  return ({ speaker, text }: MemoryRecord) => {
    if (asked.length === 0) return 0;
    if (speaker === asked[0] || mentions(text)) return 1;
    if (speaker === undefined) return names.length > 0 ? 0.5 : 1;
    return asked.includes(speaker) ? 0.5 : 0;
  };
}

/** Every candidate's signals, in the pool's order. Most run from 0 to 1. */
export function measure(query: Query, pool: Pool) {
  const { candidates } = pool;
  const passageOf = passages(candidates);
  const covered = coverage(query, pool);
  const about = aboutness(query);
  const sessionBest = new Map<string | undefined, number>();
  for (const { record, match } of candidates) {
    sessionBest.set(record.session, Math.max(match, sessionBest.get(record.session) ?? 0));
  }

  const detail = Math.min(1, query.terms.length / FULL_QUERY);
  const novelties = novelty(candidates.map(({ profile }) => profile.terms));

  return candidates.map((own, index) => {
    const { record, profile, vector } = own;
    const passage = passageOf(own);
    const [earlier, previous, , next, later] = passage;
    const { length } = profile.terms;
    const leaning = 1 / (1 + length / FULL_TURN);
    // What a turn is like counts only as far as it matches, or a long tale would beat a short, apt reply.
    const apt = Math.sqrt(own.match);
    return {
      words: own.lexical,
      meaning: own.semantic,
      phrases: Math.min(2, own.wording.pairs) / 2,
      person: about(record),
      reply: previous?.profile.asks ? previous.match * leaning : 0,
      answers: leaning * covered((_, term) => previous?.profile.asked.includes(term) ?? false),
      followsUp: (earlier?.match ?? 0) * leaning,
      leadsTo: (((next?.match ?? 0) + (later?.match ?? 0)) / 2) * leaning,
      passage: detail * covered((place) => passage.some((turn) => holds(turn, place))),
      introduces: covered((place) => holds(own, place) && !holds(earlier, place) && !holds(previous, place)),
      session: detail * (record.session === undefined ? own.match : (sessionBest.get(record.session) ?? 0)),
      said: saidNear(record, query.times),
      happened: Number(tellsOf(record, query.times)),
      answerKind: apt * Number(query.wants !== undefined && profile.holds[query.wants]),
      length: apt * (Math.log1p(Math.min(length, FULL_TURN)) / Math.log1p(FULL_TURN)),
      opens: apt * (1 / (1 + (record.sequence ?? 0))),
      asks: apt * Number(profile.endsAsking),
      recounts: Number(profile.recounts),
      novel: novelties[index] ?? 0,
      echoes: vector && previous?.vector ? dot(vector, previous.vector) : 0,
    };
  });
}

export type Signals = ReturnType<typeof measure>[number];
