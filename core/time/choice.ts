/** Which one is meant, of the times that words such as "3 June", "Friday" or "at 5 pm" come round to. */
import type { DateTime } from "luxon";
import { guess, type TimeSpan } from "./span.js";
import type { Strength, Tense } from "./tense.js";

export interface Choice extends TimeSpan {
  /** The other time that may be meant, where the words leave it open. */
  alternative?: TimeSpan;
}

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

export const doubted = (chosen: TimeSpan, alternative: TimeSpan): Choice => ({ ...guess(chosen), alternative });

/** The days between now and the nearer end of a time. */
export const daysAway = ({ from, to }: TimeSpan, now: DateTime): number =>
  Math.max(0, +from - +now, +now - +to) / DAY_MS;

/** The days from one occurrence to the other: about 365 for "3 June", and 7 for "Friday". */
const daysApart = (one: TimeSpan, other: TimeSpan): number => Math.abs(+one.from - +other.from) / DAY_MS;

/**
 * People give the year of a date that is nearly a year away. So a date on the other side of now from its tense is
 * taken if it is within `overrules` days, and casts doubt within `doubts`. For a day of the month they shrink to scale.
 * Set by reading dated sentences from chats.
 */
const NEARNESS: Record<Strength, { overrules: number; doubts: number }> = {
  firm: { overrules: 0, doubts: 14 },
  likely: { overrules: 7, doubts: 30 },
  weak: { overrules: 110, doubts: 183 },
  none: { overrules: 183, doubts: Infinity },
};

/** A question is about the past unless its date is this few days ahead. */
const SOON = 45;

function chooseDate(leaned: TimeSpan, other: TimeSpan, { lean, strength }: Tense, now: DateTime): Choice {
  const distance = (daysAway(other, now) * 365) / daysApart(leaned, other);
  // "We marry in June" is said in July as readily as in May.
  const isLong = +leaned.to - +leaned.from > 8 * DAY_MS;
  if (isLong && isSure(strength)) return leaned;
  if (isLong && strength === "weak" && lean === "future") return doubted(leaned, other);
  const { overrules, doubts } = NEARNESS[strength];
  if (distance < overrules) return doubted(other, leaned);
  return distance < doubts ? doubted(leaned, other) : leaned;
}

const isSure = (strength: Strength) => strength === "firm" || strength === "likely";

/** A turn's zone is often unknown, so its clock may be some hours out. */
const CLOCK_SLACK = 3 / 24;

const halfDayLater = (time: TimeSpan): TimeSpan => ({
  ...time,
  from: time.from.plus({ hours: 12 }),
  to: time.to.plus({ hours: 12 }),
});

/** A time of day is today's, unless the tense rules that out. */
function chooseDay(leaned: TimeSpan, other: TimeSpan, { lean, strength }: Tense, now: DateTime): Choice {
  const today = leaned.from.hasSame(now, "day") ? leaned : other;
  // "See you at 7:30", said in the afternoon.
  const mayBeLater = !today.certain && today.from.hour > 0 && today.from.hour < 12 && halfDayLater(today).to > now;
  if (lean === "future" && mayBeLater && (today.to <= now || today.from.hour < 7)) return halfDayLater(today);
  if (today === leaned) return isSure(strength) ? today : doubted(today, other);
  // A turn that was dated by its day alone seems to have been said at midnight.
  if (+now === +now.startOf("day") || daysAway(today, now) < CLOCK_SLACK) return doubted(today, leaned);
  const isClose = daysAway(leaned, now) < 0.5;
  if (isSure(strength)) return isClose || lean === "future" ? leaned : doubted(leaned, today);
  return isClose && lean === "future" ? doubted(leaned, today) : doubted(today, leaned);
}

/** `leaned` is the occurrence on the side of now that the tense points to, and `other` the one on the far side. */
export function choose(leaned: TimeSpan, other: TimeSpan, tense: Tense, now: DateTime, asking: boolean): Choice {
  const cycle = daysApart(leaned, other);
  if (cycle === 0) return leaned;
  if (asking) {
    const isSoon = cycle > 300 && other.granularity === "day" && other.from > now && +other.from < +now + SOON * DAY_MS;
    return tense.strength === "weak" && isSoon ? doubted(other, leaned) : leaned;
  }
  if (cycle <= 1) return chooseDay(leaned, other, tense, now);
  if (cycle <= 14) return isSure(tense.strength) ? leaned : doubted(leaned, other);
  return chooseDate(leaned, other, tense, now);
}
