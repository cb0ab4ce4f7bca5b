import type { Timing } from "../english/timing.js";
import type { TimeRange } from "../record.js";
import { DAY_MS } from "./day.js";
import { dayOf, formatRange } from "./format.js";
import type { Clock } from "./resolve.js";
import { zoned } from "./span.js";

const JUST_BEFORE = /^(?:recently|lately|the other \w+|not (?:\w+ )?long ago)$/i;
const VAGUELY_AGO = /^((?:an? )?(?:few|couple|several|some|while|\w+s (?=ago|back)).*?) ?(?:ago|back)$/i;

/** A guess is no better than the speaker's words, so it keeps them: "a few years before 2023". */
function guessed({ phrase, granularity, from, to }: TimeRange, told: Clock): string | undefined {
  const day = dayOf(told.now, told.timeZone);
  if (JUST_BEFORE.test(phrase)) return `shortly before ${day.phrase}`;
  const length = VAGUELY_AGO.exec(phrase)?.[1]?.trim().toLowerCase();
  if (!length || Date.parse(to) - Date.parse(from) <= DAY_MS || /minute|hour/.test(granularity)) return undefined;
  const origin = /month|year/.test(granularity) ? { ...day, granularity } : day;
  return `${length} before ${formatRange(origin, told.timeZone)}`;
}

/** An event's time as an answer gives it. `told` is the clock of the turn that told of it. */
export function dateInWords(range: TimeRange, told: Clock): string {
  const { granularity, certain, phrase } = range;
  const daysBefore = (Date.parse(told.now) - Date.parse(range.to)) / DAY_MS;
  // "Last week" is known only by the day on which it was said, so it is written that way.
  if (/^week/.test(granularity) && certain && daysBefore > 0 && daysBefore < 7 && /\b(?:last|past)\b/i.test(phrase)) {
    return `the ${granularity} before ${dayOf(told.now, told.timeZone).phrase}`;
  }
  if (granularity === "part-of-day") return dayOf(range.from, told.timeZone).phrase;
  return (!certain && guessed(range, told)) || formatRange(range, told.timeZone);
}

/** Whether a question is about a day that comes round each year, and that was told with no year. */
export const isYearly = ({ yearly }: Timing, { granularity, phrase }: TimeRange): boolean =>
  yearly && granularity === "day" && !/\d{4}/.test(phrase);

/** The same, in the unit that a question asks for, if the time is known that well. */
export function dateAsAsked(timing: Timing, range: TimeRange, told: Clock): string {
  const [first, last] = [zoned(range.from, told.timeZone), zoned(range.to, told.timeZone).minus(1)];
  const unit = range.certain && timing.calendarUnit;
  if (unit === "weekday" && first.hasSame(last, "day")) return first.toFormat("cccc d MMMM yyyy");
  if (isYearly(timing, range)) return first.toFormat("d MMMM");
  if (unit === "month" && first.hasSame(last, "month")) return first.toFormat("MMMM yyyy");
  if (unit === "year" && first.hasSame(last, "year")) return first.toFormat("yyyy");
  return dateInWords(range, told);
}

/** The next time that a yearly day comes round, today included. */
export function nextYearly({ from }: TimeRange, told: Clock, { now, timeZone }: Clock): TimeRange {
  const { month, day } = zoned(from, told.timeZone);
  const today = zoned(now, timeZone).startOf("day");
  const thisYear = today.set({ month, day });
  return dayOf((thisYear < today ? thisYear.plus({ years: 1 }) : thisYear).toISO() ?? now, timeZone);
}
