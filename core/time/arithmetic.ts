import type { DateTime } from "luxon";
import type { Granularity, TimeRange } from "../record.js";
import { DAY_MS } from "./day.js";
import { FAR_FUTURE, FAR_PAST, wallClock, zoned } from "./span.js";

export const DISTANCE_UNITS = ["minute", "hour", "day", "week", "month", "year"] as const;
export type DistanceUnit = (typeof DISTANCE_UNITS)[number];

export interface Distance {
  count: number;
  unit: DistanceUnit;
  /** False if it was rounded, or either time is a guess or coarser than the unit. */
  exact: boolean;
  /** For people: "12 days", "about 3 months". */
  text: string;
}

type Range = Omit<TimeRange, "phrase">;

/** The finest unit in which a time of each granularity can be counted. */
const FINEST: Record<Granularity, DistanceUnit> = {
  minute: "minute",
  hour: "hour",
  "part-of-day": "day",
  day: "day",
  weekend: "day",
  week: "week",
  month: "month",
  season: "month",
  quarter: "month",
  year: "year",
};

const DAYS: Record<DistanceUnit, number> = {
  minute: 1 / 1440,
  hour: 1 / 24,
  day: 1,
  week: 7,
  month: 30.44,
  year: 365.25,
};

const coarser = (one: DistanceUnit, other: DistanceUnit) => (DAYS[one] > DAYS[other] ? one : other);
const lengthInDays = ({ from, to }: Range) => (Date.parse(to) - Date.parse(from)) / DAY_MS;
const isSingle = (range: Range) => lengthInDays(range) <= DAYS[FINEST[range.granularity]] * 1.1;
const isOpen = ({ from, to }: Range) => from <= FAR_PAST || to >= FAR_FUTURE;

/** The moment that stands for a range: its named end if it is open, its start if it fits `unit`, or else its middle. */
function anchor(range: Range, timeZone: string, unit: DistanceUnit = "year"): DateTime {
  if (range.from <= FAR_PAST) return zoned(range.to, timeZone);
  const from = zoned(range.from, timeZone);
  const fromStart =
    isOpen(range) || (isSingle(range) && range.granularity !== "week" && DAYS[FINEST[range.granularity]] <= DAYS[unit]);
  return fromStart ? from : from.plus((lengthInDays(range) * DAY_MS) / 2 - 1);
}

function naturalUnit(days: number): DistanceUnit {
  if (days < 2 * DAYS.hour) return "minute";
  if (days < 1) return "hour";
  if (days < 60) return "day";
  return days < 2 * 365 ? "month" : "year";
}

/** Hours are counted as they pass. Longer units are counted on the calendar, from the start of each time's `grain`. */
function measure(start: DateTime, end: DateTime, unit: DistanceUnit, grain: DistanceUnit): number {
  if (DAYS[unit] < 1) return end.diff(start).as(unit);
  const floor = (time: DateTime) => wallClock(time).startOf(grain === "month" || grain === "year" ? grain : "day");
  return floor(end).diff(floor(start), unit).get(unit);
}

/** How far apart two times are, in either order: in `unit` if one is asked for, and otherwise in the natural one. */
export function distanceBetween(one: Range, other: Range, timeZone: string, unit?: DistanceUnit): Distance {
  const [a, b] = [anchor(one, timeZone, unit), anchor(other, timeZone, unit)];
  const [start, end] = a <= b ? [a, b] : [b, a];
  const grain = coarser(FINEST[one.granularity], FINEST[other.granularity]);
  const apart = end.diff(start).as("days");
  const natural = coarser(grain, naturalUnit(apart));
  const chosen = unit ?? natural;
  const measured = measure(start, end, chosen, DAYS[grain] <= DAYS[chosen] ? grain : "day");
  const count = Math.round(measured);
  const known = [one, other].every((range) => range.certain && isSingle(range)) && DAYS[grain] <= DAYS[chosen];
  const alike = DAYS[grain] <= 1 || one.granularity === other.granularity;
  const exact = known && alike && count === measured;
  const text =
    count === 0 && (measured > 0 || DAYS[chosen] >= 1)
      ? `less than ${chosen === "hour" ? "an" : "a"} ${chosen}`
      : `${exact ? "" : "about "}${count} ${chosen}${count === 1 ? "" : "s"}`;
  return { count, unit: chosen, exact, text: exact && chosen === "day" && count === 0 ? "0 days" : text };
}

/** How long ago a time was, or how far ahead it is. */
export function distanceFromNow(range: Range, now: string, timeZone: string, unit?: DistanceUnit): Distance {
  return distanceBetween(range, { from: now, to: now, granularity: "minute", certain: true }, timeZone, unit);
}

/** Which came first. Times that overlap, such as June and 9 June, cannot be told apart. */
export function orderOf(one: Range, other: Range): "before" | "after" | "overlapping" {
  if (Date.parse(one.to) <= Date.parse(other.from)) return "before";
  return Date.parse(other.to) <= Date.parse(one.from) ? "after" : "overlapping";
}

const middle = ({ from, to }: Range) => (Date.parse(from) + Date.parse(to)) / 2;

/** For sorting, earliest first, by the middle of each range. */
export const compareRanges = (one: Range, other: Range): number => middle(one) - middle(other);

/** The time that lies between two ranges, in days and fractions of one: 0 if they touch or overlap. */
export function gapInDays(one: Pick<Range, "from" | "to">, other: Pick<Range, "from" | "to">): number {
  const gap = Math.max(Date.parse(one.from) - Date.parse(other.to), Date.parse(other.from) - Date.parse(one.to));
  return Math.max(0, gap) / DAY_MS;
}
