import bm25 from "wink-bm25-text-search";
import type { MemoryRecord, TimeRange } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { fidelity, type TimedSession, temporalReward } from "./temporal.js";

/** Fewer documents than this make the library throw, so empty ones make up the number. */
const LEAST_DOCUMENTS = 3;
/** Characters of a turn that count towards its session's score. */
const LONGEST_TURN = 4_000;

/** Each text's BM25 score for the query, as a share of the best. */
function bm25Shares(query: string, texts: readonly string[]): number[] {
  const engine = bm25();
  engine.defineConfig({ fldWeights: { text: 1 } });
  // The library keeps terms as the keys of a plain object, where "constructor" is already taken.
  engine.definePrepTasks([(text) => terms(text).map((term) => `_${term}`)]);
  for (let id = 0; id < Math.max(LEAST_DOCUMENTS, texts.length); id++) engine.addDoc({ text: texts[id] ?? "" }, id);
  engine.consolidate();
  const scores = new Map(engine.search(query, texts.length));
  const best = Math.max(Number.MIN_VALUE, ...scores.values());
  return texts.map((_, id) => (scores.get(String(id)) ?? 0) / best);
}

/** A record from a backend without sessions stands alone. */
export const sessionOf = ({ session, id }: MemoryRecord): string => session ?? id;

export function bySession(records: readonly MemoryRecord[]): Map<string, MemoryRecord[]> {
  const sessions = new Map<string, MemoryRecord[]>();
  for (const record of records) sessions.set(sessionOf(record), [...(sessions.get(sessionOf(record)) ?? []), record]);
  return sessions;
}

/** Turns as the temporal reward sees them. Those that share a word with the question are the relevant ones. */
export function timed(turns: readonly MemoryRecord[], question: string): TimedSession | undefined {
  const times = turns.flatMap(({ at }) => at ?? []).sort();
  const [from, to] = [times[0], times.at(-1)];
  const wanted = new Set(terms(question));
  const relevant = turns.filter(({ text }) => terms(text.slice(0, LONGEST_TURN)).some((term) => wanted.has(term)));
  return from && to ? { span: { from, to }, utterances: relevant.map(({ happened = [] }) => happened) } : undefined;
}

const WEIGHTS = { bm25: 0.5, temporal: 0.5, fidelity: 0.5, dated: 1 };

export interface Ranking {
  query: string;
  window: TimeRange | null;
  /** The question asks for a time, so a turn that dates an event is worth more. */
  wantsDate: boolean;
}

/**
 * Reorders what a search found by its sessions' BM25 scores and temporal rewards. A session is read through the turns
 * that the search found in it, so the cost does not grow with the store.
 */
export function rankBySession(found: readonly MemoryRecord[], { query, window, wantsDate }: Ranking) {
  const groups = [...bySession(found)];
  const texts = groups.map(([, turns]) => turns.map(({ text }) => text.slice(0, LONGEST_TURN)).join("\n"));
  const shares = bm25Shares(query, texts);
  const sessions = new Map(
    groups.map(([id, turns], place) => {
      const session = window && timed(turns, query);
      return [id, { bm25: shares[place] ?? 0, temporal: session ? temporalReward([session], window) : 0 }];
    }),
  );
  const scored = found.map((record, place) => {
    const { bm25 = 0, temporal = 0 } = sessions.get(sessionOf(record)) ?? {};
    const events = record.happened ?? [];
    const score =
      -Math.log(place + 2) +
      WEIGHTS.bm25 * bm25 +
      WEIGHTS.temporal * temporal +
      WEIGHTS.fidelity * (window ? fidelity([events], window) : 0) +
      WEIGHTS.dated * Number(wantsDate && events.some(({ certain }) => certain));
    return { record, score };
  });
  return { records: scored.sort((a, b) => b.score - a.score).map(({ record }) => record), sessions };
}
