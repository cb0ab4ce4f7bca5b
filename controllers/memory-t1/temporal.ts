import { overlaps } from "../../core/filter.js";
import { mean } from "../../core/mean.js";
import type { MemoryRecord } from "../../core/record.js";
import { gapInDays } from "../../core/time/arithmetic.js";
import { DAY_MS } from "../../core/time/day.js";

/** From `from` up to, but not including, `to`, both in UTC ISO text. */
export interface Period {
  from: string;
  to: string;
}

/** A session as the temporal reward sees it. */
export interface TimedSession {
  /** When it took place. */
  span: Period;
  /** For each utterance that bears on the question, the times of the events that it tells of. */
  utterances: readonly (readonly Period[])[];
}

/** The paper's Appendix C.1. */
const PROXIMITY = { scale: 1.5, shift: 0.5, marginDays: 7 };

/** Rs, equations 7 and 8: near 1 inside the window, 0.25 a week away, and −0.5 far off. */
export const proximity = (span: Period, window: Period): number =>
  PROXIMITY.scale / (1 + Math.exp(gapInDays(span, window) - PROXIMITY.marginDays)) - PROXIMITY.shift;

const lengthOf = ({ from, to }: Period) => Date.parse(to) - Date.parse(from);
/** The longest time that still dates an event: a week, and a day to spare. */
const LONGEST_DATING_MS = 8 * DAY_MS;

/** Whether a record tells of an event in the window. "Last year" is too vague to tell of a day in it. */
const tellsOf = ({ happened = [] }: MemoryRecord, window: Period): boolean =>
  happened.some(
    (event) => overlaps(event, window) && lengthOf(event) <= Math.max(LONGEST_DATING_MS, 3 * lengthOf(window)),
  );

export const belongsTo = (record: MemoryRecord, window: Period): boolean =>
  (record.at !== undefined && record.at >= window.from && record.at < window.to) || tellsOf(record, window);

/** Whether a turn with no date of its own goes on with a story that its speaker has just dated to the window. */
export function carriesOn(turn: MemoryRecord, opening: MemoryRecord, window: Period): boolean {
  const distance = (turn.sequence ?? Number.NaN) - (opening.sequence ?? Number.NaN);
  const follows = turn.session === opening.session && turn.speaker === opening.speaker && distance > 0 && distance <= 2;
  return follows && !turn.happened?.length && !belongsTo(turn, window) && tellsOf(opening, window);
}

/** Equation 9. */
function eventScore(event: Period, window: Period): number {
  if (event.from >= window.from && event.to <= window.to) return 1;
  return overlaps(event, window) ? 0.5 : -1;
}

/** Rf, equation 10. An utterance that tells of no event has no score to average. */
export const fidelity = (utterances: TimedSession["utterances"], window: Period): number =>
  mean(
    utterances.filter((events) => events.length > 0).map((events) => mean(events.map((e) => eventScore(e, window)))),
  );

/** Rt, equation 6, averaged over the sessions. */
export const temporalReward = (sessions: readonly TimedSession[], window: Period): number =>
  mean(sessions.map(({ span, utterances }) => (proximity(span, window) + fidelity(utterances, window)) / 2));
