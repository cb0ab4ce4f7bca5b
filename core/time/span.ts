import { DateTime, Info, type Zone } from "luxon";
import { RecollectError } from "../errors.js";
import { readInstant } from "../fields.js";
import type { Granularity } from "../record.js";

/** The open ends of "before June" and "after June". */
export const FAR_PAST = "0001-01-01T00:00:00.000Z";
export const FAR_FUTURE = "9999-12-31T00:00:00.000Z";

function zoneOf(name: string): Zone {
  const zone = Info.normalizeZone(name);
  if (zone.isValid && zone.type !== "system") return zone;
  throw new RecollectError(
    "INVALID_INPUT",
    `${JSON.stringify(name)} is not a time zone. Use an IANA name such as "Europe/Lisbon".`,
  );
}

/** An instant as the clocks of a zone show it. Text without an offset is read in that zone. */
export function zoned(iso: string, timeZone: string): DateTime {
  const zone = zoneOf(timeZone);
  const time = readInstant(iso, timeZone);
  if (time) return time.setZone(zone).setLocale("en-US");
  throw new RecollectError(
    "INVALID_INPUT",
    `${JSON.stringify(iso)} is not a time. Use ISO 8601, such as "2026-03-02T18:00:00Z".`,
  );
}

/**
 * A range while it is being worked out. Calendar times are wall-clock times held in UTC, where every day has 24 hours
 * and arithmetic is cheap, and meet the zone once, at the end. An `absolute` span holds true instants.
 */
export interface TimeSpan {
  from: DateTime;
  to: DateTime;
  granularity: Granularity;
  certain: boolean;
  absolute?: boolean;
}

export const wallClock = (time: DateTime): DateTime => time.setZone("utc", { keepLocalTime: true });

export type Unit = "minute" | "hour" | "day" | "week" | "month" | "quarter" | "year";

export const span = (from: DateTime, to: DateTime, granularity: Granularity): TimeSpan => ({
  from,
  to,
  granularity,
  certain: true,
});

/** The calendar unit that holds a time. Weeks start on Monday. */
export function whole(unit: Unit, time: DateTime): TimeSpan {
  const from = time.startOf(unit);
  return span(from, from.plus({ [unit]: 1 }), unit);
}

/** The weekend that ends the week which holds a time. */
export function weekendOf(time: DateTime): TimeSpan {
  const { to } = whole("week", time);
  return span(to.minus({ days: 2 }), to, "weekend");
}

export type Hours = readonly [number, number];

/** They overlap, as they do in speech. A night runs into the next day. */
export const PARTS_OF_DAY = {
  morning: [0, 12],
  lunchtime: [11, 14],
  afternoon: [12, 18],
  evening: [17, 24],
  night: [18, 30],
} as const satisfies Record<string, Hours>;

export const guess = (known: TimeSpan): TimeSpan => ({ ...known, certain: false });

export const date = (year: number, month: number, day = 1): DateTime => DateTime.utc(year, month, day);

export type Lean = "past" | "future";

/** What a phrase is read against. */
export interface View {
  /** Now, on the wall clock. */
  now: DateTime;
  /** Now, in its zone. */
  instant: DateTime;
  /** Which way to look for a time that recurs, such as "Friday". */
  lean: Lean;
  /** Where to look from, if not from now: the other end of a range. */
  pivot?: DateTime;
  /** A question asks about a stretch ("since May"), where a turn tells when something began. */
  asking: boolean;
}

/** A phrase's meaning. Undefined where it names no time, as "30 February" does not. */
export type Reading = (view: View) => TimeSpan | undefined;

export const adjust =
  (reading: Reading, change: (found: TimeSpan, view: View) => TimeSpan | undefined): Reading =>
  (view) => {
    const found = reading(view);
    return found && change(found, view);
  };

/** A reading on the wall clock, so that it can be combined with others. */
export const onWall = (reading: Reading): Reading =>
  adjust(reading, (found) =>
    found.absolute ? { ...found, from: wallClock(found.from), to: wallClock(found.to), absolute: false } : found,
  );

/** A time that recurs: `within` finds it in the day, week, month or year that begins at `start`. */
export interface Cycle {
  every: Unit;
  within: (start: DateTime) => TimeSpan;
}

/** `past` and `future` accept an occurrence that is under way; `last` and `next` do not. */
export type Which = Lean | "last" | "next";

/** 29 February can be eight years away. */
const LONGEST_WAIT = 9;

export function occurrence({ every, within }: Cycle, which: Which, pivot: DateTime): TimeSpan | undefined {
  const backward = which === "past" || which === "last";
  const start = pivot.startOf(every);
  // Looking forward starts one cycle back, because a winter or a night runs over into the next.
  for (let step = backward ? 0 : -1; step < LONGEST_WAIT; step++) {
    const found = within(step === 0 ? start : start.plus({ [every]: backward ? -step : step }));
    const { from, to } = found;
    const fits = { past: from <= pivot, last: to <= pivot, future: to > pivot, next: from > pivot };
    if (fits[which]) return found;
  }
  return undefined;
}

export const nearest =
  (cycle: Cycle, which?: Which): Reading =>
  ({ now, pivot = now, lean }) =>
    which ? occurrence(cycle, which, now) : occurrence(cycle, lean, pivot);
