/** What came later: the records that may correct, replace, cancel or reverse another. None of this needs a model. */
import { isAssistant } from "../../../core/english/people.js";
import { sentencesOf } from "../../../core/english/profile.js";
import { cuesIn, tellsOfChange } from "../../../core/english/revision.js";
import { isQuestion } from "../../../core/english/sentences.js";
import { holdsDenial } from "../../../core/english/stance.js";
import { valuesIn } from "../../../core/english/values.js";
import { chronologically, distinct, type MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";

/** A correction comes within this many turns: the speaker's next, or the one after a reply. */
export const CORRECTION_REACH = 2;
/** The best records, whose later history is looked into. */
const WATCHED = 3;
/** The most later records that travel with one of them. */
const COMPANIONS = 3;
/** In characters. */
const LONGEST_STATEMENT = 300;
/** Two sentences that share this much of their terms say the same of something, or nearly. */
const RESTATES = 0.6;

/** Records with no time are in no known order, unless they are turns of one session. */
export function isLater(record: MemoryRecord, than: MemoryRecord): boolean {
  const inSequence = record.session === than.session && record.sequence !== undefined && than.sequence !== undefined;
  const ordered = record.at === than.at ? inSequence : record.at && than.at;
  return Boolean(ordered) && chronologically(record, than) > 0;
}

export const comesRightAfter = (record: MemoryRecord, earlier: MemoryRecord): boolean =>
  record.session === earlier.session &&
  isLater(record, earlier) &&
  (record.sequence ?? Number.NaN) - (earlier.sequence ?? Number.NaN) <= CORRECTION_REACH;

/** An assistant's turn changes nothing that a person said. */
export const canRevise = (record: MemoryRecord, earlier: MemoryRecord): boolean =>
  isLater(record, earlier) && (!isAssistant(record.speaker) || isAssistant(earlier.speaker));

/** A statement that bears on a query, and that something later might overturn. */
export interface Watched {
  record: MemoryRecord;
  sentence: string;
}

/** The sentence of each of the best records that shares most with the query. People's own words come first. */
export function watchedIn(query: string, records: readonly MemoryRecord[]): Watched[] {
  const wanted = new Set(terms(query));
  const best = records.slice(0, 2 * WATCHED);
  const people = best.filter(({ speaker }) => !isAssistant(speaker));
  return (people.length > 0 ? people : best).slice(0, WATCHED).flatMap((record) => {
    const scored = sentencesOf(record).map(({ text, terms: own }) => ({
      text,
      score: own.filter((term) => wanted.has(term)).length - Number(isQuestion(text)) / 2,
    }));
    const [sentence] = scored.sort((a, b) => b.score - a.score);
    return sentence ? { record, sentence: sentence.text.slice(0, LONGEST_STATEMENT) } : [];
  });
}

/** Rates each sentence of a later record, from 0, where nothing suggests that it bears on a statement, to 3, where it plainly does. */
function bearingsOn({ record, sentence: earlier }: Watched, query: string) {
  const [said, asked] = [new Set(terms(earlier)), new Set(terms(query))];
  const values = new Set(valuesIn(earlier).flatMap(({ text }) => terms(text)));
  const denies = holdsDenial(earlier);
  const strengthOf = (text: string, own: readonly string[], next: boolean) => {
    const shared = own.filter((term) => said.has(term) || asked.has(term));
    if (text === earlier || (shared.length === 0 && !next)) return 0;
    const cues = cuesIn(text);
    if ((next && cues.corrects) || shared.length >= RESTATES * Math.max(said.size, own.length)) return 3;
    if (!tellsOfChange(cues) && holdsDenial(text) === denies) return 0;
    const namesValue = shared.some((term) => values.has(term) && !asked.has(term));
    return Number(namesValue) + Number(shared.some((term) => asked.has(term))) + Number(shared.length > 1);
  };
  return (later: MemoryRecord) => {
    const sameTurn = later.id === record.id;
    if (!sameTurn && !canRevise(later, record)) return [];
    const next = sameTurn || comesRightAfter(later, record);
    return sentencesOf(later).map(({ text, terms: own }, place) => ({
      text,
      place,
      strength: strengthOf(text, own, next),
    }));
  };
}

/** Rates a whole later record, by its strongest sentence. */
export function revisionOf(watched: Watched, query: string): (later: MemoryRecord) => number {
  const bearings = bearingsOn(watched, query);
  return (later) =>
    later.id === watched.record.id ? 0 : bearings(later).reduce((most, { strength }) => Math.max(most, strength), 0);
}

/** The places of a record's sentences that an excerpt must keep: those that may hold a new value, and the one after each. */
export function revisingSentences(record: MemoryRecord, query: string, records: readonly MemoryRecord[]): number[] {
  return watchedIn(query, records).flatMap((watched) => {
    const bearing = bearingsOn(watched, query)(record).filter(({ strength }) => strength > 0);
    const announced = bearing.filter(({ text }) => tellsOfChange(cuesIn(text)));
    const chosen = announced.length > 0 ? announced : bearing;
    return chosen.flatMap(({ place }) => [place, place + 1]);
  });
}

/** For each of the best records, those among `candidates` that may overturn it: the likeliest, then the latest. */
export function companionsOf(query: string, records: readonly MemoryRecord[], candidates: readonly MemoryRecord[]) {
  const pairs = watchedIn(query, records).map((watched) => {
    const strengthOf = revisionOf(watched, query);
    const later = candidates
      .map((record) => ({ record, strength: strengthOf(record) }))
      .filter(({ strength }) => strength > 0)
      .sort((a, b) => b.strength - a.strength || chronologically(b.record, a.record));
    return [watched.record, later.slice(0, COMPANIONS).map(({ record }) => record)] as const;
  });
  return new Map(pairs);
}

/** A ranking in which what may overturn the best records lies within the first `places`, and is moved no further up. */
export function withCompanions(
  query: string,
  records: readonly MemoryRecord[],
  found: readonly MemoryRecord[],
  places: number,
) {
  const companions = distinct([...companionsOf(query, records, distinct([...records, ...found])).values()].flat());
  const isCompanion = ({ id }: MemoryRecord) => companions.some((other) => other.id === id);
  let kept = Math.min(places, records.length);
  const outside = () => companions.filter(({ id }) => !records.slice(0, kept).some((other) => other.id === id));
  while (kept > 2 * WATCHED && kept + outside().length > places) kept--;
  return [...records.slice(0, kept), ...outside(), ...records.slice(kept).filter((record) => !isCompanion(record))];
}
