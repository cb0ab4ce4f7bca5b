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

/** Finds the candidate some turns before or after another. */
function neighbours(candidates: readonly Candidate[]) {
  const sessions = new Map<string, Map<number, Candidate>>();
  for (const candidate of candidates) {
    const { session, sequence } = candidate.record;
    if (session === undefined || sequence === undefined) continue;
    sessions.set(session, (sessions.get(session) ?? new Map()).set(sequence, candidate));
  }
  return ({ session = "", sequence = Number.NaN }: MemoryRecord, offset: number) =>
    sessions.get(session)?.get(sequence + offset);
}

/** The share of the query's terms, weighted by rarity, that pass a test. */
function coverage(query: Query, { statistics }: Pool) {
  const known = query.terms.filter((term) => statistics.frequencies.get(term));
  const rarities = known.map((term) => inverseFrequency(term, statistics));
  const total = rarities.reduce((sum, rarity) => sum + rarity, 0);
  return (test: (term: string) => boolean) =>
    known.reduce((sum, term, index) => sum + (test(term) ? (rarities[index] ?? 0) / total : 0), 0);
}

/** How many of the query's pairs of terms stand side by side in the text, in either order. */
function pairsIn(text: readonly string[], places: ReadonlyMap<string, number>): number {
  const pairs = new Set<number>();
  let previous = Number.NaN;
  for (const term of text) {
    const place = places.get(term) ?? Number.NaN;
    if (Math.abs(place - previous) === 1) pairs.add(place + previous);
    previous = place;
  }
  return pairs.size;
}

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
  const neighbour = neighbours(candidates);
  const covered = coverage(query, pool);
  const about = aboutness(query);
  const places = new Map(query.terms.map((term, place) => [term, place]));
  const held = new Map(candidates.map((one) => [one, new Set(one.profile.terms.filter((term) => places.has(term)))]));
  const holds = (term: string, ...turns: (Candidate | undefined)[]) =>
    turns.some((turn) => turn && held.get(turn)?.has(term));
  const sessionBest = new Map<string | undefined, number>();
  for (const { record, match } of candidates) {
    sessionBest.set(record.session, Math.max(match, sessionBest.get(record.session) ?? 0));
  }

  const detail = Math.min(1, query.terms.length / FULL_QUERY);
  const novelties = novelty(candidates.map(({ profile }) => profile.terms));

  return candidates.map((own, index) => {
    const { record, profile, vector } = own;
    const [earlier, previous, next, later] = [-2, -1, 1, 2].map((offset) => neighbour(record, offset));
    const { length } = profile.terms;
    const leaning = 1 / (1 + length / FULL_TURN);
    // What a turn is like counts only as far as it matches, or a long tale would beat a short, apt reply.
    const apt = Math.sqrt(own.match);
    return {
      words: own.lexical,
      meaning: own.semantic,
      phrases: Math.min(2, pairsIn(profile.terms, places)) / 2,
      person: about(record),
      reply: previous?.profile.asks ? previous.match * leaning : 0,
      answers: leaning * covered((term) => previous?.profile.asked.includes(term) ?? false),
      followsUp: (earlier?.match ?? 0) * leaning,
      leadsTo: (((next?.match ?? 0) + (later?.match ?? 0)) / 2) * leaning,
      passage: detail * covered((term) => holds(term, earlier, previous, own, next, later)),
      introduces: covered((term) => holds(term, own) && !holds(term, earlier, previous)),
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
