/** Times counted from now: "yesterday", "last month", "three weeks ago", "over the past few days". */
import type { DateTime } from "luxon";
import { dayOfWeek, STEPS, seasons, weekdays, weekend } from "./calendar.js";
import { among, lexicon, longest, optional, phrases, rule, where, words } from "./grammar.js";
import { type Amount, amount, cardinal } from "./numbers.js";
import {
  adjust,
  type Cycle,
  guess,
  nearest,
  type Reading,
  span,
  type TimeSpan,
  type Unit,
  type View,
  whole,
} from "./span.js";

export interface Length extends Amount {
  unit: Unit;
}

const unit = lexicon<[Unit, number]>({
  "minute|minutes|min|mins": ["minute", 1],
  "hour|hours|hr|hrs": ["hour", 1],
  "day|days|night|nights": ["day", 1],
  "week|weeks|wk|wks": ["week", 1],
  "fortnight|fortnights": ["week", 2],
  "month|months": ["month", 1],
  "quarter|quarters": ["quarter", 1],
  "year|years|yr|yrs": ["year", 1],
  "decade|decades": ["year", 10],
});

const times = ({ least, most }: Amount, [name, size]: [Unit, number]): Length => ({
  least: least * size,
  most: most * size,
  unit: name,
});

export const oneUnit = rule([unit], (of) => times({ least: 1, most: 1 }, of));
const widened = (of: Length, less: number, more: number) => ({ ...of, least: of.least - less, most: of.most + more });
const plain = rule([amount, "-? whole|full?", unit], times);

const SMALLER: Partial<Record<Unit, [Unit, number]>> = { year: ["month", 12], week: ["day", 7], hour: ["minute", 60] };

export const length = longest<Length>(
  plain,
  rule([plain, "and a half"], (of) => widened(of, -0.5, 0.5)),
  rule([plain, "or two|so"], (of) => widened(of, 0, 1)),
  rule([plain, ",|and?", plain], (large, small) => {
    const [name, size = 0] = SMALLER[large.unit] ?? [];
    if (name !== small.unit) return undefined;
    return widened(small, -large.least * size, large.most * size);
  }),
);

export const hedge = words("about|around|roughly|approximately|almost|nearly|over|maybe|like");

const byClock = (of: Unit) => of === "hour" || of === "minute";

/** The units that lie a length away from a time, in the direction of `sign`. */
export function away(origin: DateTime, { least, most, unit }: Length, sign: number): TimeSpan {
  const [near, far] = [least, most].map((count) => origin.plus({ [unit]: sign * count })) as [DateTime, DateTime];
  const [first, last] = sign < 0 ? [far, near] : [near, far];
  const certain = least === most && Number.isInteger(least);
  // "Two hours ago" is a rounded figure, not the hour on the clock.
  if (unit === "hour" && least >= 1)
    return { ...span(first.minus({ minutes: 30 }), last.plus({ minutes: 30 }), unit), certain };
  if (byClock(unit)) return guess(span(first.minus({ minutes: 5 }), last.plus({ minutes: 5 }), "minute"));
  const grain = unit === "year" && !Number.isInteger(least) ? "month" : unit;
  return { ...span(whole(grain, first).from, whole(grain, last).to, grain), certain };
}

/** Hours and minutes are counted as they pass, whatever the clocks do meanwhile. */
const origin = (view: View, of: Length) => (byClock(of.unit) ? view.instant : view.now);

export const fromNow =
  (of: Length, sign: number): Reading =>
  (view) => ({ ...away(origin(view, of), of, sign), absolute: byClock(of.unit) });

/** The stretch between now and a length away, taking in the whole of its furthest day. */
const rolling =
  (of: Length, sign: number): Reading =>
  (view) => {
    const now = origin(view, of);
    const absolute = byClock(of.unit);
    const edge = now.plus({ [of.unit]: sign * of.most });
    const { from, to } = absolute ? { from: edge, to: edge } : whole("day", edge);
    const stretch = span(sign < 0 ? from : now, sign < 0 ? now : to, absolute ? "minute" : "day");
    return { ...stretch, certain: of.least === of.most, absolute };
  };

const step =
  (of: Unit, count: number): Reading =>
  ({ now }) =>
    whole(of, now.plus({ [of]: count }));

const daysAgo = (least: number, most: number) => fromNow({ least, most, unit: "day" }, -1);

const calendarUnit = lexicon<Unit>({ week: "week", month: "month", quarter: "quarter", year: "year" });
const ago = words("ago|back");
const talks = among("conversation|conversations|chat|chats|messages|discussions");
const owned = among("the|my|our|his|her|their|your|its|'s");
const hedged = (hedging: true | undefined, reading: Reading) => (hedging ? adjust(reading, guess) : reading);

const pluralUnit = lexicon<Length>(
  Object.fromEntries(
    (["minute", "hour", "day", "week", "month", "year"] as const).map((of) => [
      `${of}s`,
      { least: 2, most: 6, unit: of },
    ]),
  ),
);

const stretch = longest(pluralUnit, oneUnit, length);

const recurrences = longest(rule([weekdays], dayOfWeek), lexicon({ weekends: weekend }), seasons);

const nthLast = (cycle: Cycle, count: number) =>
  adjust(nearest(cycle, "last"), ({ from }) =>
    cycle.within(from.startOf(cycle.every).minus({ [cycle.every]: count - 1 })),
  );

export const relative = longest<Reading>(
  phrases({
    today: step("day", 0),
    "yesterday|yday": step("day", -1),
    tomorrow: step("day", 1),
    "the? day before yesterday": step("day", -2),
    "the? day after tomorrow": step("day", 2),
    "the other day|night|evening|morning|afternoon": daysAgo(1, 7),
    "the other week": daysAgo(7, 28),
    "recently|lately": daysAgo(0, 30),
    "not too|that|so? long ago": daysAgo(0, 60),
    "a while ago|back": daysAgo(14, 180),
    "some time ago|back": daysAgo(14, 180),
    "just now": rolling({ least: 0, most: 20, unit: "minute" }, -1),
    "a moment ago": rolling({ least: 0, most: 20, unit: "minute" }, -1),
    "a little|short while ago": rolling({ least: 0, most: 6, unit: "hour" }, -1),
  }),
  where(
    rule([lexicon(STEPS), calendarUnit], (count, of) => step(of, count)),
    (before, after) => !owned(before) || (after !== "of" && before !== "the" && after === "'s"),
  ),
  rule(["the previous|prior", longest(calendarUnit, lexicon<Unit>({ day: "day" }))], (of) => step(of, -1)),
  rule(
    [longest(words("year -? to -? date"), words("ytd"))],
    () =>
      ({ now }) =>
        span(now.startOf("year"), now, "day"),
  ),
  rule(["less|fewer than", length, ago], (of) => rolling(of, -1)),
  rule(["the current", calendarUnit], (of) => step(of, 0)),
  rule(["the?", calendarUnit, "before last"], (of) => step(of, -2)),
  rule(["the?", calendarUnit, "after next"], (of) => step(of, 2)),
  rule([optional(hedge), longest(length, pluralUnit), ago], (hedging, of) => hedged(hedging, fromNow(of, -1))),
  rule([optional(hedge), length, "from now|today"], (hedging, of) => hedged(hedging, fromNow(of, 1))),
  rule(
    [length, "ago", lexicon({ today: 0, yesterday: 1 })],
    (of, days) =>
      ({ now }) =>
        whole("day", now.minus({ days }).minus({ [of.unit]: of.least })),
  ),
  rule(
    ["this time|day last", calendarUnit],
    (of) =>
      ({ now }) =>
        guess(whole("day", now.minus({ [of]: 1 }))),
  ),
  // Told of the past, "in two hours" is how long it took.
  rule(["in", optional(hedge), length, "'? time?"], (hedging, of) =>
    adjust(hedged(hedging, fromNow(of, 1)), (found, { lean }) => (lean === "future" ? found : undefined)),
  ),
  rule([cardinal, recurrences, ago], (count, cycle) => nthLast(cycle, count)),
  rule(["the last|past", cardinal, recurrences], (count, cycle) =>
    adjust(nthLast(cycle, count), (first, view) => ({ ...first, to: nthLast(cycle, 1)(view)?.to ?? first.to })),
  ),
  where(
    longest(
      rule(["the|this|these? past", stretch], (of) => rolling(of, -1)),
      rule(["the|this|these last|previous", stretch], (of) => rolling(of, -1)),
      rule(["last", length], (of) => rolling(of, -1)),
      rule(["recent", pluralUnit], (of) => rolling(of, -1)),
      rule(["the next|coming", longest(pluralUnit, length)], (of) => rolling(of, 1)),
      rule(["the|this coming|upcoming", oneUnit], (of) => rolling(of, 1)),
    ),
    (before, after, { tokens, end }) =>
      (after !== "of" || (tokens[end + 1]?.word === "our" && talks(tokens[end + 2]?.word ?? ""))) &&
      !/^(to|will|can|only|should|'ll)$/.test(before),
  ),
);
