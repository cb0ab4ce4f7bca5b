import { claimedOrder, comparedEvents, datedEvent, lastingState } from "../../../core/english/compared-events.js";
import { type Analysis, analyse } from "../../../core/english/question.js";
import { type MemoryRecord, speakersOf } from "../../../core/record.js";
import { compareRanges } from "../../../core/time/arithmetic.js";
import { isDuration, isVaguelyRecent, readDate } from "../../../core/time/phrases.js";
import type { Asked } from "../asked.js";
import { calculate, dateEvent } from "../calculation.js";
import { type Draft, noAnswer } from "../draft.js";
import { eventOf, type FoundEvent } from "./dates.js";
import type { Support } from "./support.js";

interface Reading {
  asked: Asked;
  records: readonly MemoryRecord[];
}
/** The sentences that answer a question, best first. */
type Find = (question: Analysis) => Promise<readonly Support[]>;

/** How far under the best score another telling may be, and still be of the same kind of event. */
const RIVAL_MARGIN = 2;

/** The event that a question means. "When did she last run?" is settled by the dates of all her runs. */
function pick(label: string, question: Analysis, supports: readonly Support[], { asked, records }: Reading) {
  const [first] = supports;
  // A date is no reason to prefer a turn that holds none of the topic to a sentence that holds it all.
  const telling = supports.find(({ signals }) => Number(signals.sentence) > 0.99 && !signals.asks);
  const best = first?.signals.turn === 0 && telling ? telling : first;
  if (!best) return undefined;
  const found = (support: Support) => eventOf(label, support, question, asked.clock, records);
  const which = question.timing.occasion;
  // "It was my first race" says so itself.
  if (!which || (which === "first" && best.sentence.first)) return found(best);
  const rivals = supports
    .filter(({ score, signals }) => score >= best.score - RIVAL_MARGIN && !signals.asks && !signals.addressed)
    .filter(({ signals }) => Number(signals.sentence) >= Number(best.signals.sentence) - 0.01)
    .map(found)
    .flatMap((one) => {
      const range = dateEvent(one.event, records, asked.clock)?.range;
      return range && range.from <= asked.clock.now ? { ...one, range } : [];
    })
    .sort((a, b) => compareRanges(a.range, b.range));
  return rivals.at(which === "first" ? 0 : -1) ?? found(best);
}

/** The date of the event that the supports tell of, if it has one. */
export function readWhen(question: Analysis, supports: readonly Support[], reading: Reading): Draft | undefined {
  const found = pick(question.text, question, supports, reading);
  const answer = found && calculate({ operation: "when", events: [found.event] }, reading.asked, reading.records);
  if (!answer) return undefined;
  // What is done is usually told soon after. What lies ahead is not dated by the talk of it.
  const undated = !found.event.words && (question.tense === "present" || question.tense === "future");
  return { answer, citations: found.citations, gaps: undated ? ["Its date. This is only when it was mentioned."] : [] };
}

/** A question about one of the events that another names. It is about the same people, unless it names its own. */
function about(event: string, whole: Analysis, { asked, records }: Reading): Analysis {
  const part = analyse(`When did ${event}?`, asked.clock, speakersOf(records));
  return part.subjects.length > 0 || /^\p{Lu}/u.test(event) ? part : { ...part, subjects: whole.subjects };
}

/** "Which month" and "the last time" say how to answer, and no turn is expected to repeat them. */
async function readWordy(whole: Analysis, reading: Reading, find: Find): Promise<Draft | undefined> {
  const event = datedEvent(reading.asked.question);
  if (!event) return undefined;
  const question = about(event, whole, reading);
  const { text, tense, planned, timing } = whole;
  return readWhen({ ...question, text, tense, planned, timing }, await find(question), reading);
}

/** "How long has she had the cat?" runs from when that began until now. */
async function readLasting(whole: Analysis, reading: Reading, find: Find): Promise<Draft | undefined> {
  const { asked, records } = reading;
  const label = lastingState(asked.question);
  if (!label) return undefined;
  const question = about(label, whole, reading);
  const [best] = await find(question);
  if (!best) return undefined;
  const found = eventOf(label, best, question, asked.clock);
  const began = found.event.words ? dateEvent(found.event, records, asked.clock)?.range : undefined;
  if (!began || began.from > asked.clock.now || isVaguelyRecent(began)) return undefined;
  if (!best.sentence.begins && !isDuration(began)) return undefined;
  const answer = calculate({ operation: "ago", events: [found.event] }, asked, records);
  return answer ? { answer, citations: found.citations, gaps: [] } : undefined;
}

/** Dates each event that the question names, and leaves the arithmetic to `calculate`. */
export async function readComparison(whole: Analysis, reading: Reading, find: Find): Promise<Draft | undefined> {
  const { asked, records } = reading;
  const compared = comparedEvents(asked.question);
  if (!compared) return (await readWordy(whole, reading, find)) ?? readLasting(whole, reading, find);
  const check = claimedOrder(asked.question);
  const found: FoundEvent[] = [];
  // One side may be a date, which `calculate` reads from the question.
  for (const label of compared.events.filter((event) => !readDate(event, asked.clock))) {
    const question = about(label, whole, reading);
    const taken = found.map(({ citations }) => citations[0]?.quote);
    const supports = (await find(question)).filter(({ sentence }) => !taken.includes(sentence.text));
    const event = pick(label, question, supports, reading);
    // "Was she tired after the race?" only looks like a question of order.
    if (!event) return check ? undefined : noAnswer(`The date of this event: ${label}.`);
    found.push(event);
  }
  if (found.length === 0) return undefined;
  const citations = found.flatMap(({ citations }) => citations);
  const answer = calculate({ operation: compared.operation, events: found.map(({ event }) => event) }, asked, records);
  if (check && (!answer || found.some(({ event }) => !event.words))) return undefined;
  if (!answer) {
    return {
      answer: citations.map(({ quote }) => quote).join(" "),
      citations,
      gaps: ["Dates exact enough to compare."],
    };
  }
  return { answer, citations, gaps: [] };
}
