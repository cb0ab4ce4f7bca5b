/** The date of one event. */

import { namesIn } from "../../../core/english/names.js";
import type { Analysis } from "../../../core/english/question.js";
import { recurringTime } from "../../../core/english/values.js";
import { compareRanges } from "../../../core/time/arithmetic.js";
import { calculate, dateEvent } from "../calculation.js";
import { noAnswer } from "../draft.js";
import { FAULTS, isBesideThePoint } from "../support/fault.js";
import { ending, historyOf } from "./change.js";
import { eventOf, type FoundEvent } from "./dates.js";
import { cite, type Finding, quoted, type Reading, withEarlier } from "./reading.js";
import { claimOf, type Support } from "./support.js";
import { readValue } from "./value.js";

/** How far under the best score another telling may be, and still be of the same kind of event. */
const RIVAL_MARGIN = 2;
export const UNDATED = "Its date. Only the day on which it was mentioned is known.";
const CALLED_OFF = "Whether it still takes place. This says that it does not.";

/** The sentence that tells of the event. It fails the check of support only if no rival passes it. */
function telling(supports: readonly Support[]): Support | undefined {
  const [first] = supports;
  // A date is no reason to prefer a turn that holds none of the topic to a sentence that holds it all.
  const whole = supports.find(({ signals }) => Number(signals.sentence) > 0.99 && !signals.asks);
  // Nor to prefer "We fly on 3 May" to the "Booked!" before it, when the booking is asked about.
  const deed = supports.find(({ record, signals }) => record === first?.record && signals.deed && !signals.asks);
  const best = (first?.signals.turn === 0 && whole) || (first?.signals.sentence === 0 && deed) || first;
  const isRival = ({ fault, score, signals }: Support) =>
    !fault &&
    best &&
    score >= best.score - RIVAL_MARGIN &&
    Number(signals.sentence) >= Number(best.signals.sentence) / 2;
  const dated =
    best &&
    !best.signals.dated &&
    supports.find(
      (other) =>
        isRival(other) && other.signals.dated && Number(other.signals.sentence) >= Number(best.signals.sentence),
    );
  if (dated && dated.record !== best.record && Number(dated.signals.sentence) > 0) return dated;
  return best?.fault ? (supports.find(isRival) ?? best) : best;
}

/** The event that a question means. "When did she last run?" is settled by the dates of all her runs. */
export function pickEvent(
  label: string,
  question: Analysis,
  supports: readonly Support[],
  { asked, records }: Reading,
) {
  const best = telling(supports);
  if (!best) return undefined;
  const found = (support: Support) => ({ ...eventOf(label, support, question, asked.clock, records), support });
  const which = question.timing.occasion;
  // "It was my first race" says so itself.
  if (!which || (which === "first" && best.sentence.first)) return found(best);
  const rivals = supports
    .filter(
      ({ score, signals, fault }) =>
        score >= best.score - RIVAL_MARGIN && !fault && !signals.asks && !signals.addressed,
    )
    .filter(({ signals }) => Number(signals.sentence) >= Number(best.signals.sentence) - 0.01)
    .map(found)
    .flatMap((one) => {
      const range = dateEvent(one.event, records, asked.clock)?.range;
      return range && range.from <= asked.clock.now ? { ...one, range } : [];
    })
    .sort((a, b) => compareRanges(a.range, b.range));
  return rivals.at(which === "first" ? 0 : -1) ?? found(best);
}

/** Whether all that is known of an event's date is when it was told. What has only just happened is dated by that. */
export const isUndated = ({ event, support }: FoundEvent & { support: Support }, { timing }: Analysis): boolean =>
  !event.words && !timing.ofSaying && !support.sentence.news;

/** The date as it was first told, with no regard to what came later. */
export function dateOf({ event }: FoundEvent, { asked, records }: Reading): string | undefined {
  return calculate({ operation: "when", events: [event] }, asked, records);
}

export async function readWhen(
  question: Analysis,
  supports: readonly Support[],
  reading: Reading,
): Promise<Finding | undefined> {
  const found = pickEvent(question.text, question, supports, reading);
  if (!found) return undefined;
  const { event, citations, support } = found;
  const claim = claimOf(support);
  // What is planned for a day is taken to have happened once that day has passed, but not as surely.
  const fault = support.fault === "plans" && event.words ? undefined : support.fault;
  if (fault)
    return isBesideThePoint(fault) ? noAnswer(`${question.text} (${FAULTS[fault]})`) : quoted(claim, FAULTS[fault]);
  const isOfAnotherName = question.names.length > 0 && !support.signals.named && namesIn(claim.quote).length > 0;
  if (isOfAnotherName) return quoted(claim, FAULTS["near thing"]);
  const recurring = question.tense === "present" ? recurringTime(question.text, claim.quote) : undefined;
  if (recurring)
    return { ...(await readValue(question, { ...claim, text: recurring }, [], reading)), value: undefined };
  const date = dateOf(found, reading);
  if (!date) return quoted(claim, "When that was said.");
  if (isUndated(found, question)) {
    const ahead = question.tense === "present" || question.tense === "future";
    return ahead || support.sentence.longAgo
      ? quoted(claim, UNDATED)
      : { answer: `by ${date}`, citations, gaps: [UNDATED], signals: { undated: true } };
  }

  const range = dateEvent(event, reading.records, reading.asked.clock)?.range;
  const inSentence = event.words !== null && claim.quote.includes(event.words);
  const signals = { exact: range?.certain, borrowed: !inSentence };
  const gaps = support.fault ? [FAULTS[support.fault]] : [];
  if (!event.words || !inSentence) return { answer: date, citations, gaps, signals };
  const {
    latest,
    settled,
    threat,
    gaps: doubts,
  } = await historyOf(question, { ...claim, text: event.words }, [], reading);
  const moved =
    latest.quote !== claim.quote &&
    dateOf({ event: { ...event, id: latest.record.id, words: latest.text }, citations }, reading);
  // What was told beforehand may never have happened.
  const wasAhead = question.tense !== "past" || (range && claim.record.at && range.from > claim.record.at);
  const calledOff = wasAhead ? ending(question, latest, question.topic, reading) : undefined;
  if (calledOff) return { ...quoted(calledOff, CALLED_OFF), citations: cite([calledOff, latest]) };
  if (!moved || moved === date)
    return { answer: date, citations, gaps, signals: { ...signals, unsettled: 1 - settled, threat } };
  return {
    ...withEarlier(moved, date),
    citations: [...cite([latest]), ...citations],
    gaps: [...gaps, ...doubts],
    signals: { ...signals, replaced: true, unsettled: 1 - settled },
  };
}
