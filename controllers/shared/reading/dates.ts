import type { Analysis } from "../../../core/english/question.js";
import { analyseSentence } from "../../../core/english/sentence.js";
import { sentences } from "../../../core/english/sentences.js";
import type { MemoryRecord } from "../../../core/record.js";
import type { Citation } from "../../../core/result.js";
import { terms, words } from "../../../core/terms.js";
import { isVaguelyRecent } from "../../../core/time/phrases.js";
import { type Clock, eventTimes, type TimeMention } from "../../../core/time/resolve.js";
import { isPastVerb } from "../../../core/time/tense.js";
import { clockOf } from "../asked.js";
import type { Calculation } from "../calculation.js";
import type { Support } from "./support.js";

/** How many sentences away from the event its time words may stand, and how many turns before it. */
const REACH = { sentences: 2, turns: 2 };

export interface FoundEvent {
  event: Calculation["events"][number];
  /** The words that tell of the event, then any from an earlier turn that date it. */
  citations: Citation[];
}

/** Where the question's words end. Of one that comes twice, as "due" may, the first after the others counts. */
function placeOfEvent(topical: readonly RegExpExecArray[]): number {
  const keys = topical.map(([word]) => terms(word).join());
  const lastSingle = keys.findLastIndex((key) => keys.indexOf(key) === keys.lastIndexOf(key));
  return ((lastSingle >= 0 ? topical[lastSingle + 1] : undefined) ?? topical.at(-1))?.index ?? 0;
}

/** The time words of a turn that date the event in one of its sentences, and the quote that holds both. */
function ownTime({ record, sentence }: Support, question: Analysis, clock: Clock) {
  const all = sentences(record.text);
  const home = all.findIndex(({ start }) => start === sentence.start);
  const topical = [...sentence.text.matchAll(/\S+/g)].filter(([word]) =>
    terms(word).some((key) => question.topic.includes(key)),
  );
  const at = sentence.start + placeOfEvent(topical);
  const done = topical.some(([word]) => words(word).some(isPastVerb));
  const dates = (time: TimeMention & { place: number }) => {
    const { from, place } = time;
    // "I bought tickets for Friday" does not date the buying.
    if (from > clock.now && question.tense === "past" && !question.planned && (done || place !== home)) return false;
    // "Life has been busy lately" dates nothing else.
    return place === home || (Math.abs(place - home) <= REACH.sentences && !isVaguelyRecent(time));
  };
  const ranked = eventTimes(record.text, clock)
    .map((time) => ({ ...time, place: all.findIndex(({ end }) => end > time.index) }))
    .filter(dates)
    .sort(
      (a, b) =>
        Number(b.certain) - Number(a.certain) + 2 * (Math.abs(a.place - home) - Math.abs(b.place - home)) ||
        Math.abs(a.index - at) - Math.abs(b.index - at),
    );
  const [nearest] = ranked;
  // "Last month, on the 15th" is as exact as its finer half.
  const within = ({ from, to, place }: (typeof ranked)[number]) =>
    nearest && place === nearest.place && from >= nearest.from && to <= nearest.to;
  const time = ranked.slice(1).find((other) => other.certain && within(other)) ?? nearest;
  const holder = all[time?.place ?? home] ?? sentence;
  const quote = record.text.slice(Math.min(sentence.start, holder.start), Math.max(sentence.end, holder.end));
  return { time, quote };
}

/** A story is dated once, where it starts: "We went to Skye last week." "How was it?" "We climbed every hill." */
function earlierTime({ record, sentence }: Support, records: readonly MemoryRecord[], asked: Clock) {
  const { session, sequence = Number.NaN, speaker } = record;
  const earlier = records.find(
    (other) => other.session === session && other.speaker === speaker && other.sequence === sequence - REACH.turns,
  );
  const clock = earlier && clockOf(earlier, asked);
  if (!clock || sentence.news || analyseSentence(record.text.slice(0, sentence.end)).changesSubject) return undefined;
  const time = eventTimes(earlier.text, clock).findLast(({ certain, from }) => certain && from <= clock.now);
  const holder = time && sentences(earlier.text).find(({ end }) => end > time.index);
  return holder && { words: time.phrase, id: earlier.id, quote: holder.text };
}

/** The event that a sentence tells of, with the time words that date it. With none, it is dated when it was said. */
export function eventOf(
  label: string,
  support: Support,
  question: Analysis,
  asked: Clock,
  records: readonly MemoryRecord[] = [],
): FoundEvent {
  const { id } = support.record;
  const clock = clockOf(support.record, asked);
  if (!clock || question.timing.ofSaying) {
    return { event: { label, id, words: null }, citations: [{ id, quote: support.sentence.text }] };
  }
  const { time, quote } = ownTime(support, question, clock);
  const earlier = time ? undefined : earlierTime(support, records, asked);
  if (!earlier) return { event: { label, id, words: time?.phrase ?? null }, citations: [{ id, quote }] };
  const { words, ...dating } = earlier;
  return { event: { label, id: earlier.id, words }, citations: [{ id, quote }, dating] };
}
