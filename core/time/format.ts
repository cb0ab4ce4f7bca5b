import type { DateTime } from "luxon";
import { toIso } from "../fields.js";
import type { TimeRange } from "../record.js";
import type { TimeMention } from "./resolve.js";
import { FAR_FUTURE, FAR_PAST, PARTS_OF_DAY, zoned } from "./span.js";

const DAY = "d MMMM y";
const SEASONS: Record<number, string> = { 3: "spring", 6: "summer", 9: "autumn", 12: "winter" };

/** Both ends are included, and what they share is written once: "3–4 June 2023". */
function days(first: DateTime, last: DateTime): string {
  if (first.year !== last.year) return `${first.toFormat(DAY)} to ${last.toFormat(DAY)}`;
  if (first.month !== last.month) return `${first.toFormat("d MMMM")} to ${last.toFormat(DAY)}`;
  return first.day === last.day ? last.toFormat(DAY) : `${first.day}–${last.toFormat(DAY)}`;
}

function months(first: DateTime, last: DateTime): string {
  const end = last.toFormat("MMMM y");
  if (first.year !== last.year) return `${first.toFormat("MMMM y")} to ${end}`;
  return first.month === last.month ? end : `${first.toFormat("MMMM")} to ${end}`;
}

function clock(from: DateTime, to: DateTime, single: boolean): string {
  const start = from.toFormat(`${DAY}, HH:mm`);
  if (single) return start;
  return `${start} to ${to.toFormat(from.hasSame(to, "day") ? "HH:mm" : `${DAY}, HH:mm`)}`;
}

function describe(from: DateTime, to: DateTime, granularity: TimeRange["granularity"]): string {
  const last = to > from ? to.minus(1) : to;
  const hours = to.diff(from).as("hours");
  const dayCount = Math.round(hours / 24);
  const threeMonths = from.day === 1 && dayCount >= 89 && dayCount <= 92;
  if (granularity === "minute") return clock(from, to, hours <= 1 / 60);
  if (granularity === "hour") return clock(from, to, hours <= 1 && from.minute === 0);
  if (granularity === "part-of-day" && hours <= 13) {
    const [name] = Object.entries(PARTS_OF_DAY).find(([, [start]]) => start === from.hour) ?? [];
    if (name === "lunchtime") return `lunchtime on ${from.toFormat(DAY)}`;
    return name ? `the ${name} of ${from.toFormat(DAY)}` : clock(from, to, false);
  }
  if (granularity === "weekend" && dayCount === 2) return `the weekend of ${days(from, last)}`;
  if (granularity === "week" && dayCount === 7) return `the week of ${from.toFormat(DAY)}`;
  if (granularity === "quarter" && threeMonths) return `Q${from.quarter} ${from.year}`;
  if (granularity === "season" && threeMonths && SEASONS[from.month])
    return `${SEASONS[from.month]} ${from.year}${from.year === last.year ? "" : `–${last.toFormat("yy")}`}`;
  if (granularity === "year") return from.year === last.year ? `${from.year}` : `${from.year} to ${last.year}`;
  return /^(month|season|quarter)$/.test(granularity) ? months(from, last) : days(from, last);
}

/** One end of an open range, as the unit that starts there. */
function boundary(time: DateTime, granularity: TimeRange["granularity"]): string {
  if (/^(minute|hour|part-of-day)$/.test(granularity)) return time.toFormat(`${DAY}, HH:mm`);
  if (granularity === "year") return `${time.year}`;
  return time.toFormat(/^(month|season|quarter)$/.test(granularity) ? "MMMM y" : DAY);
}

type Range = Omit<TimeMention, "phrase" | "index">;

/** A range for people, no more exact than it is known: "summer 2022", "around June 2023", "probably 2 April 2025". */
export function formatRange({ from, to, granularity, certain, alternative }: Range, timeZone: string): string {
  const hedge = certain ? "" : alternative ? "probably " : "around ";
  if (from <= FAR_PAST && to >= FAR_FUTURE) return "any time";
  if (from <= FAR_PAST) return `before ${hedge}${boundary(zoned(to, timeZone), granularity)}`;
  if (to >= FAR_FUTURE) return `from ${hedge}${boundary(zoned(from, timeZone), granularity)} on`;
  return hedge + describe(zoned(from, timeZone), zoned(to, timeZone), granularity);
}

/** The same for a chat model, which can often tell from the conversation which of two readings is meant. */
export function formatWithDoubt(range: Range, timeZone: string): string {
  const written = formatRange(range, timeZone);
  return range.alternative ? `${written} (uncertain: may be ${formatRange(range.alternative, timeZone)})` : written;
}

/** "Mon 8 May 2023, 13:56". */
export const formatInstant = (iso: string, timeZone: string): string =>
  zoned(iso, timeZone).toFormat("ccc d MMM y, HH:mm");

/** The calendar day that holds an instant. */
export function dayOf(iso: string, timeZone: string): TimeRange {
  const from = zoned(iso, timeZone).startOf("day");
  // Where the clocks skip midnight a day starts at 01:00, and the next does not.
  const to = from.plus({ days: 1 }).startOf("day");
  return { from: toIso(from), to: toIso(to), granularity: "day", certain: true, phrase: from.toFormat(DAY) };
}
