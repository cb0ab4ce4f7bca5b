import type { Session } from "../../core/backend.js";
import { toIso } from "../../core/fields.js";
import type { Filter } from "../../core/filter.js";
import { idsOf, type TimeRange } from "../../core/record.js";
import { fold, words } from "../../core/terms.js";
import type { Clock } from "../../core/time/resolve.js";
import { pickSessions } from "../../core/time/sessions.js";
import { zoned } from "../../core/time/span.js";
import type { Interval, Narrowing } from "./operations.js";

/** What code knows of the table. A filter's sessions and speakers come from here, never from a model's text. */
export interface Table {
  sessions: readonly Session[];
  speakers: readonly string[];
  clock: Clock;
  /** The dates that the chain has kept so far, if it has named any. */
  period?: readonly TimeRange[];
}

/** A weekday or a time of day becomes one span for each day of talk, on at most this many of the latest. */
const MOST_DAYS = 400;

function daysOfTalk({ sessions, clock: { timeZone } }: Table) {
  const days = new Map<number, ReturnType<typeof zoned>>();
  for (const { first, last } of sessions.toReversed()) {
    const start = zoned(first, timeZone).startOf("day");
    for (let day = zoned(last, timeZone).startOf("day"); day >= start; day = day.minus({ days: 1 }).startOf("day")) {
      if (days.set(day.valueOf(), day).size === MOST_DAYS) return [...days.values()];
    }
  }
  return [...days.values()];
}

/** An interval that goes round, as two that do not. */
const unwound = ({ first, last }: Interval, least: number, most: number): Interval[] =>
  first <= last
    ? [{ first, last }]
    : [
        { first, last: most },
        { first: least, last },
      ];

function recurring(column: "weekday" | "time", intervals: readonly Interval[], table: Table): Filter {
  const spans = daysOfTalk(table).flatMap((day) => {
    const at = (minutes: number) => toIso(day.set({ hour: Math.floor(minutes / 60), minute: minutes % 60 }));
    if (column === "time") {
      const parts = intervals.flatMap((interval) => unwound(interval, 0, 24 * 60 - 1));
      return parts.map(({ first, last }) => ({ from: at(first), to: at(last + 1) }));
    }
    const parts = intervals.flatMap((interval) => unwound(interval, 1, 7));
    const wanted = parts.some(({ first, last }) => day.weekday >= first && day.weekday <= last);
    return wanted ? [{ from: at(0), to: at(24 * 60) }] : [];
  });
  return { or: spans.map((said) => ({ said })) };
}

/** The speakers whom a name means: in full, or by one of its words. */
export const speakersCalled = (name: string, speakers: readonly string[]): string[] =>
  speakers.filter((speaker) => fold(speaker) === fold(name) || words(speaker).includes(fold(name)));

/** The sessions at some places within the table's period. */
function nthSessions(intervals: readonly Interval[], { sessions, period, clock }: Table): Session[] {
  const isInside = ({ first, last }: Session) => period?.some(({ from, to }) => first < to && last >= from) ?? true;
  const all = pickSessions({ by: "ordinal", first: 1, last: Infinity }, sessions, clock.now);
  const among = (listed: readonly Session[]) => {
    const place = (nth: number) => (nth < 0 ? listed.length + 1 + nth : nth);
    return listed.filter((_, index) =>
      intervals.some(({ first, last }) => index + 1 >= place(first) && index < place(last)),
    );
  };
  const found = among(all.filter(isInside));
  // "Our ninth chat on Friday" may be the ninth of all, which was on Friday.
  return found.length > 0 ? found : among(all).filter(isInside);
}

export const toFilter = (narrowing: Narrowing, table: Table): Filter =>
  narrowing.except ? { not: matching(narrowing, table) } : matching(narrowing, table);

function matching(narrowing: Narrowing, table: Table): Filter {
  switch (narrowing.column) {
    case "date":
      return {
        or: narrowing.ranges.flatMap(({ from, to }) => [
          { said: { from, to } },
          ...(narrowing.orEvents ? [{ happened: { from, to } }] : []),
        ]),
      };
    case "speaker":
      return { speaker: narrowing.names.flatMap((name) => speakersCalled(name, table.speakers)) };
    case "weekday":
    case "time":
      return recurring(narrowing.column, narrowing.intervals, table);
    case "nth_session":
      return { session: idsOf(nthSessions(narrowing.intervals, table)) };
    default: {
      const pick = (by: "ordinal" | "distance", intervals: readonly Interval[] = []) =>
        intervals.flatMap((interval) => idsOf(pickSessions({ by, ...interval }, table.sessions, table.clock.now)));
      if (narrowing.column !== "session") return { session: pick("distance", narrowing.intervals) };
      return { session: [...pick("ordinal", narrowing.intervals), ...pick("distance", narrowing.orAgo)] };
    }
  }
}
