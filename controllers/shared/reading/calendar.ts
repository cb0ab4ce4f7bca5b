import { type MemoryRecord, speakersOf } from "../../../core/record.js";
import { compareRanges } from "../../../core/time/arithmetic.js";
import { readDate } from "../../chain-of-table/operations.js";
import type { Asked } from "../asked.js";
import { calculate, dateEvent } from "../calculation.js";
import { type Draft, noAnswer } from "../draft.js";
import { eventOf, type FoundEvent } from "./dates.js";
import { claimedOrder, comparedEvents } from "./events.js";
import { type Analysis, analyse } from "./question.js";
import type { Support } from "./support.js";

interface Reading {
  asked: Asked;
  records: readonly MemoryRecord[];
}
/** The sentences that answer a question, best first. */
type Find = (question: Analysis) => Promise<readonly Support[]>;

const WHICH_TIME =
  /\b(?:(?<!\b(?:the|my|his|her|their|our|['’]s) )(first|last)(?! (?:week|month|year|night|\w+day))|the (first|last) time|most recently)\b/i;
const ASKS_AHEAD = /\bwhen(?: (?:is|are|will|do|does)|['’]?s)\b/i;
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
  const which = WHICH_TIME.exec(question.text)?.[0];
  // "It was my first race" says so itself.
  if (!which || (/first/i.test(which) && /\bfirst\b/i.test(best.sentence.text))) return found(best);
  const rivals = supports
    .filter(({ score, signals }) => score >= best.score - RIVAL_MARGIN && !signals.asks && !signals.addressed)
    .filter(({ signals }) => Number(signals.sentence) >= Number(best.signals.sentence) - 0.01)
    .map(found)
    .flatMap((one) => {
      const range = dateEvent(one.event, records, asked.clock)?.range;
      return range && range.from <= asked.clock.now ? { ...one, range } : [];
    })
    .sort((a, b) => compareRanges(a.range, b.range));
  return rivals.at(/first/i.test(which) ? 0 : -1) ?? found(best);
}

/** The date of the event that the supports tell of, if it has one. */
export function readWhen(question: Analysis, supports: readonly Support[], reading: Reading): Draft | undefined {
  const found = pick(question.text, question, supports, reading);
  const answer = found && calculate({ operation: "when", events: [found.event] }, reading.asked, reading.records);
  if (!answer) return undefined;
  // What is done is usually told soon after. What lies ahead is not dated by the talk of it.
  const undated = !found.event.words && ASKS_AHEAD.test(question.text);
  return { answer, citations: found.citations, gaps: undated ? ["Its date. This is only when it was mentioned."] : [] };
}

/** A question about one of the events that another names. It is about the same people, unless it names its own. */
function about(event: string, whole: Analysis, { asked, records }: Reading): Analysis {
  const part = analyse(`When did ${event}?`, asked.clock, speakersOf(records));
  return part.subjects.length > 0 || /^\p{Lu}/u.test(event) ? part : { ...part, subjects: whole.subjects };
}

const WORDY =
  /^(?:(?:in |on )?(?:what|which) (?:day of the week|day|date|month|year) did|when was the (?:first|last) time) (.+?)\W*$/i;

/** "Which month" and "the last time" say how to answer, and no turn is expected to repeat them. */
async function readWordy(whole: Analysis, reading: Reading, find: Find): Promise<Draft | undefined> {
  const event = WORDY.exec(reading.asked.question.trim())?.[1];
  if (!event) return undefined;
  const question = about(event, whole, reading);
  return readWhen({ ...question, text: whole.text }, await find(question), reading);
}

const LASTING = /^how (?:long|many (?:day|week|month|year)s) (?:has|have) (?!it\b)(.+?)(?: for| now)?\W*$/i;
const BEGINS = /\b(?:started|began|joined|got|adopted|bought|moved|met|took up|opened|since)\b/i;

/** "How long has she had the cat?" runs from when that began until now. */
async function readLasting(whole: Analysis, reading: Reading, find: Find): Promise<Draft | undefined> {
  const { asked, records } = reading;
  const label = LASTING.exec(asked.question.trim())?.[1];
  if (!label) return undefined;
  const question = about(label, whole, reading);
  const [best] = await find(question);
  if (!best) return undefined;
  const found = eventOf(label, best, question, asked.clock);
  const began = found.event.words ? dateEvent(found.event, records, asked.clock)?.range : undefined;
  if (!began || began.from > asked.clock.now || /recently|lately/i.test(began.phrase)) return undefined;
  if (!BEGINS.test(best.sentence.text) && !/^for\b/i.test(began.phrase)) return undefined;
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
