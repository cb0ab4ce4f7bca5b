/** Questions that code answers from the dates of events: how long, how long ago, and which came first. */
import { claimedOrder, comparedEvents, datedEvent, lastingState } from "../../../core/english/compared-events.js";
import { type Analysis, analyse } from "../../../core/english/question.js";
import { speakersOf } from "../../../core/record.js";
import { isDuration, isVaguelyRecent, readDate } from "../../../core/time/phrases.js";
import { calculate, dateEvent } from "../calculation.js";
import { noAnswer } from "../draft.js";
import { withSigns } from "./confidence.js";
import { eventOf } from "./dates.js";
import type { Finding, Reading } from "./reading.js";
import { survey } from "./survey.js";
import { isUndated, pickEvent, readWhen, UNDATED } from "./when.js";

/** A question about one of the events that another names. It is about the same people, unless it names its own. */
function about(event: string, whole: Analysis, { asked, records }: Reading): Analysis {
  const part = analyse(`When did ${event}?`, asked.clock, speakersOf(records));
  const stances = [...new Set([...part.stances, ...whole.stances])];
  return {
    ...part,
    stances,
    subjects: part.subjects.length > 0 || /^\p{Lu}/u.test(event) ? part.subjects : whole.subjects,
  };
}

/** "Which month" and "the last time" say how to answer, and no turn is expected to repeat them. */
async function readWordy(whole: Analysis, reading: Reading): Promise<Finding | undefined> {
  const event = datedEvent(reading.asked.question);
  if (!event) return undefined;
  const question = about(event, whole, reading);
  const { text, tense, planned, timing } = whole;
  const found = await survey(question, reading);
  const finding = found.gap
    ? undefined
    : await readWhen({ ...question, text, tense, planned, timing }, found.supports, reading);
  return finding && withSigns(finding, question, found, reading);
}

/** "How long has she had the cat?" runs from when that began until now. */
async function readLasting(whole: Analysis, reading: Reading): Promise<Finding | undefined> {
  const { asked, records } = reading;
  const label = lastingState(asked.question);
  if (!label) return undefined;
  const question = about(label, whole, reading);
  const found = await survey(question, reading);
  const [best] = found.supports;
  if (!best || best.fault || found.gap) return undefined;
  const { event, citations } = eventOf(label, best, question, asked.clock);
  const began = event.words ? dateEvent(event, records, asked.clock)?.range : undefined;
  if (!began || began.from > asked.clock.now || isVaguelyRecent(began)) return undefined;
  if (!best.sentence.begins && !isDuration(began)) return undefined;
  const answer = calculate({ operation: "ago", events: [event] }, asked, records);
  return answer
    ? withSigns({ answer, citations, gaps: [], signals: { exact: began.certain } }, question, found, reading)
    : undefined;
}

/** Dates each event that the question names, and leaves the arithmetic to `calculate`. */
export async function readComparison(whole: Analysis, reading: Reading): Promise<Finding | undefined> {
  const { asked, records } = reading;
  const compared = comparedEvents(asked.question);
  if (!compared) return (await readWordy(whole, reading)) ?? readLasting(whole, reading);
  const check = claimedOrder(asked.question);
  const parts = [];
  const taken: (string | undefined)[] = [];
  // One side may be a date, which `calculate` reads from the question.
  for (const label of compared.events.filter((event) => !readDate(event, asked.clock))) {
    const question = about(label, whole, reading);
    const found = await survey(question, reading);
    const supports = found.gap ? [] : found.supports.filter(({ sentence }) => !taken.includes(sentence.text));
    const event = pickEvent(label, question, supports, reading);
    const fault = event?.support.fault;
    // "Was she tired after the race?" only looks like a question of order.
    if (!event || (fault && fault !== "plans" && fault !== "near thing"))
      return check ? undefined : noAnswer(`The date of this event: ${label}.`);
    parts.push({ ...event, question, found });
    taken.push(event.citations[0]?.quote);
  }
  // The answer is as sure as its least sure event.
  const [weakest] = parts.toSorted((a, b) => a.found.belief - b.found.belief);
  if (!weakest) return undefined;
  const citations = parts.flatMap(({ citations }) => citations);
  const answer = calculate({ operation: compared.operation, events: parts.map(({ event }) => event) }, asked, records);
  if (check && (!answer || parts.some(({ event }) => !event.words))) return undefined;
  const undated = parts.some((part) => isUndated(part, part.question));
  const finding = answer
    ? { answer, citations, gaps: undated ? [UNDATED] : [], signals: { exact: !undated, undated } }
    : {
        answer: citations.map(({ quote }) => quote).join(" "),
        citations,
        gaps: ["Dates exact enough to compare."],
        signals: { sentence: true },
      };
  return withSigns(finding, weakest.question, weakest.found, reading);
}
