/** A search always returns its best records. This decides whether they have anything to do with the turn. */
import { topicWords } from "../../core/english/conversation/vocabulary.js";
import { findPeople } from "../../core/english/people.js";
import { speaksOfOwnLife } from "../../core/english/standing.js";
import { type MemoryRecord, speakersOf } from "../../core/record.js";
import { terms } from "../../core/terms.js";

/**
 * A record's match is its cosine, plus this for holding all of the query's topic words. The bars were set with the
 * local embedder, on the memories in evals/fitting/ and a dozen general questions. Higher cosines let more through.
 */
const WORDS_WORTH = 0.3;
/** What the best match must reach. A turn about someone whom memory knows is likelier to need it. */
const BAR = { personal: 0.15, general: 0.33 };
/** What any other record must reach, as a share of the best match or of `GOOD_MATCH`, whichever is less. */
const SHARE = 0.35;
const GOOD_MATCH = 0.5;
/** This share of a search, its best, is kept whatever its match: a long turn's cosine hides what it says in passing. */
const TRUSTED = 0.15;
/** A turn this near a match may be its reply, or what it replies to. */
const REACH = 2;

export function matching(query: string, records: readonly MemoryRecord[]) {
  const { topic, names } = findPeople(query, speakersOf(records));
  const wanted = [...new Set(topicWords(topic).flatMap(terms))];
  const held = ({ text }: MemoryRecord) => {
    const own = new Set(terms(text));
    return wanted.filter((term) => own.has(term)).length;
  };
  return {
    personal: names.length > 0 || speaksOfOwnLife(query),
    hasTopic: wanted.length > 0,
    matchOf: (record: MemoryRecord) => (record.similarity ?? 0) + (WORDS_WORTH * held(record)) / (wanted.length || 1),
  };
}

const areNear = (a: MemoryRecord, b: MemoryRecord) =>
  a.session === b.session && Math.abs((a.sequence ?? Number.NaN) - (b.sequence ?? Number.NaN)) <= REACH;

/** The records of one search that bear on its query, in their order. A backend that gives no cosines is trusted. */
export function relevantTo(query: string, records: readonly MemoryRecord[]): MemoryRecord[] {
  if (records.every(({ similarity }) => similarity === undefined)) return [...records];
  const { personal, hasTopic, matchOf } = matching(query, records);
  // "What do you know about me?" is about everything, and "Thanks!" about nothing.
  if (!hasTopic) return personal ? [...records] : [];
  const matches = records.map(matchOf);
  const best = Math.max(...matches);
  if (best < (personal ? BAR.personal : BAR.general)) return [];
  const least = SHARE * Math.min(best, GOOD_MATCH);
  const good = records.filter(
    ({ similarity }, place) =>
      place < TRUSTED * records.length || similarity === undefined || (matches[place] ?? 0) >= least,
  );
  return records.filter((record) => good.some((other) => other === record || areNear(record, other)));
}
