import { DateTime, Duration } from "luxon";
import { readInstant, toIso } from "../fields.js";
import type { TimeRange } from "../record.js";
import { amount } from "./numbers.js";
import { saysOnly } from "./phrases.js";
import { type Clock, eventTimes, questionTimes } from "./resolve.js";
import { tokenize } from "./tokens.js";

/** An instant moved on by an ISO 8601 duration, on the calendar of a zone. */
export const later = ({ now, timeZone }: Clock, period: string, times = 1): string | undefined => {
  const duration = Duration.fromISO(period);
  if (!duration.isValid) return undefined;
  const time = DateTime.fromISO(now, { zone: timeZone }).plus(duration.mapUnits((amount) => amount * times));
  return time.isValid && time.year <= 9999 ? toIso(time) : undefined;
};

const UNITS: Record<string, string> = {
  minute: "PT1M",
  hour: "PT1H",
  day: "P1D",
  week: "P1W",
  month: "P1M",
  year: "P1Y",
};

/** "In a year" is counted from now. As an event's time it would be all of next year, which may start tomorrow. */
function afterDelay(words: string, clock: Clock): string | undefined {
  const [, count = "", unit = ""] = /^(?:in )?(.+) (\w+?)s?$/.exec(words.toLowerCase()) ?? [];
  const tokens = tokenize(count, 0, count.length);
  const read = amount.read(tokens, 0);
  const period = Object.hasOwn(UNITS, unit) && UNITS[unit];
  const isExact = read?.end === tokens.length && read.value.least === read.value.most;
  return period && isExact ? later(clock, period, read.value.least) : undefined;
}

/** The one certain time that some words name, if they say nothing more. */
function onlyTime(words: string, [time, another]: TimeRange[]): TimeRange | undefined {
  return time?.certain && !another && saysOnly(words, time) ? time : undefined;
}

/** An ISO time or duration, a delay, or words, which lean to the future and stand for the start of what they name. */
export function instantOf(when: string, clock: Clock): string | undefined {
  const exact = readInstant(when, clock.timeZone);
  if (exact) return toIso(exact);
  const counted = later(clock, when) ?? afterDelay(when, clock);
  if (counted || /^(?:after|before|since)\b/i.test(when)) return counted;
  const readings = ["", "on ", "in "].map((lead) => onlyTime(when, eventTimes(`It will be ${lead}${when}`, clock)));
  return readings.find(Boolean)?.from;
}

/** The span that words such as "before June" name. They lean to the past. */
export function spanOf(words: string, clock: Clock): { from: string; to: string } | undefined {
  const readings = ["", "in "].map((lead) => onlyTime(words, questionTimes(lead + words, clock)));
  const time = readings.find(Boolean);
  return time && { from: time.from, to: time.to };
}
