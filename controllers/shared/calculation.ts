import { z } from "zod";
import { claimedOrder } from "../../core/english/compared-events.js";
import { wordingOf } from "../../core/english/question.js";
import { compact } from "../../core/fields.js";
import type { MemoryRecord, TimeRange } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { compareRanges, distanceBetween, distanceFromNow, orderOf } from "../../core/time/arithmetic.js";
import { dateAsAsked, dateInWords, isYearly, nextYearly } from "../../core/time/date-words.js";
import { dayOf } from "../../core/time/format.js";
import { landmarkTimes } from "../../core/time/phrases.js";
import { type Clock, eventTimes } from "../../core/time/resolve.js";
import { type Asked, clockOf } from "./asked.js";
import { type Draft, Written } from "./draft.js";

/** Calendar work that a reasoner hands to code. It names the events; it never does the arithmetic. */
export const Calculation = z.object({
  operation: z.enum(["when", "between", "ago", "first", "last", "now"]),
  events: z.array(z.object({ label: z.string(), id: z.string(), words: z.string().nullable() })),
});
export type Calculation = z.infer<typeof Calculation>;

/** A draft as a reasoner writes it. `calculated` turns it into a `Draft`. */
export const Proposal = Written.extend({ calculation: Calculation.nullable() });
export type Proposal = z.infer<typeof Proposal> & Draft;

export const CALCULATION_RULE = `- calculation: if the whole answer is when one event happened, the time between two (or between one and a date in the question), how long ago one was, which came first or last, or what a changed fact is now, code will compute it. For each event give a short label (for "now", the value), its record, and the time words from that record's "dates" that date it, or null if it happened on the day it was said, or just before. Otherwise, or if an event cannot be dated that way, calculation is null.`;

interface Dated {
  label: string;
  range: TimeRange;
  /** The clock of the record that told of it. */
  told: Clock;
}

/** When an event happened: at the time that its words name, or else on the day on which it was told. */
export function dateEvent(
  { label, id, words }: Calculation["events"][number],
  records: readonly MemoryRecord[],
  asked: Clock,
): Dated | undefined {
  const record = records.find((other) => other.id === id);
  const told = record && clockOf(record, asked);
  if (!told) return undefined;
  if (!words) return { label, told, range: dayOf(told.now, told.timeZone) };
  const wanted = words.toLowerCase();
  const times = eventTimes(record.text, told);
  const range =
    times.find(({ phrase }) => phrase.toLowerCase() === wanted) ??
    times.find(({ phrase }) => phrase.toLowerCase().includes(wanted) || wanted.includes(phrase.toLowerCase()));
  return range && { label, told, range };
}

const written = ({ range, told }: Dated) => dateInWords(range, told);
const dated = (event: Dated) =>
  event.label === event.range.phrase ? written(event) : `${event.label} (${written(event)})`;

/** The events in a row, if the first of them stands clear of the next. */
function inOrder(events: readonly Dated[], word: "before" | "after"): string | undefined {
  const link = (place: number) => {
    const [previous, event] = [events[place - 1], events[place]];
    return previous && event && orderOf(previous.range, event.range) === word ? word : undefined;
  };
  if (!link(1)) return undefined;
  return events.map((event, place) => (place ? `${link(place) ?? "and"} ${dated(event)}` : dated(event))).join(", ");
}

/** "Did A happen before B?" is told yes or no first, where the labels show which event is which. */
function withVerdict(order: string | undefined, question: string, first: Dated, last: Dated): string | undefined {
  const [earlier = [], later = []] = claimedOrder(question)?.map(terms) ?? [];
  const lean = ({ label }: Dated) =>
    terms(label).reduce((sum, term) => sum + Number(earlier.includes(term)) - Number(later.includes(term)), 0);
  const agreement = lean(first) - lean(last);
  return order && agreement !== 0 ? `${agreement > 0 ? "Yes" : "No"}: ${order}` : order;
}

/** The answer to a calculation, or `undefined` if its events cannot be dated or told apart. */
export function calculate(
  { operation, events }: Calculation,
  { question, clock }: Asked,
  records: readonly MemoryRecord[],
) {
  const found = events.flatMap((event) => dateEvent(event, records, clock) ?? []);
  // "How long before Christmas did she leave?" names one of its two times itself.
  const lone = events.length === 1 && /^(?:between|first|last)$/.test(operation);
  const given = (lone ? landmarkTimes(question, clock) : []).slice(0, 1);
  const known = [...found, ...given.map((range) => ({ label: range.phrase, range, told: clock }))];
  known.sort((a, b) => compareRanges(a.range, b.range));
  const [first, second] = known;
  const [last, previous] = known.toReversed();
  if (!first || !last || found.length < events.length) return undefined;
  const { timing } = wordingOf(question);
  const unit = timing.distanceUnit;

  switch (operation) {
    case "when":
      return [...new Set(known.map(({ range, told }) => dateAsAsked(timing, range, told)))].join(" and ");
    case "between":
      return second && known.length === 2
        ? distanceBetween(first.range, second.range, clock.timeZone, unit).text
        : undefined;
    case "ago": {
      const range = isYearly(timing, last.range) ? nextYearly(last.range, last.told, clock) : last.range;
      const { text } = distanceFromNow(range, clock.now, clock.timeZone, unit);
      return range.from > clock.now ? `in ${text}` : timing.ago ? `${text} ago` : text;
    }
    case "first":
      return withVerdict(inOrder(known, "before"), question, first, last);
    case "last":
      return withVerdict(inOrder(known.toReversed(), "after"), question, first, last);
    case "now":
      return previous ? `${last.label} (earlier: ${previous.label})` : undefined;
  }
}

/**
 * Whether a calculation may be made. Its labels become part of the answer, so each must come from its record: the whole
 * of a changed fact's value, and something of an event's name. And a date is no answer to who or where.
 */
function isGrounded({ operation, events }: Calculation, { question }: Asked, records: readonly MemoryRecord[]) {
  const labels = events.map(({ id, label }) => {
    const { speaker = "", text = "" } = records.find((record) => record.id === id) ?? {};
    return { own: terms(label), said: terms(`${speaker} ${text}`) };
  });
  if (operation === "now") {
    const differ = new Set(labels.map(({ own }) => own.join(" "))).size > 1;
    return differ && labels.every(({ own, said }) => own.length > 0 && own.every((term) => said.includes(term)));
  }
  if (operation === "first" || operation === "last") {
    const asked = terms(question);
    return labels.every(({ own, said }) => own.some((term) => said.includes(term) || asked.includes(term)));
  }
  const { form, asksName } = wordingOf(question);
  return form === "when" || !(form === "person" || form === "place" || asksName);
}

/** Puts code's arithmetic in place of the reasoner's, wherever the events are in their records and can be dated. */
export function calculated(
  { calculation, citations, answer, gaps, confidence, passages }: Proposal,
  asked: Asked,
  records: readonly MemoryRecord[],
): Draft {
  const sound = answer !== null && calculation && isGrounded(calculation, asked, records);
  const computed = sound ? calculate(calculation, asked, records) : undefined;
  return { citations, answer: computed ?? answer, gaps, ...compact({ confidence, passages }) };
}
