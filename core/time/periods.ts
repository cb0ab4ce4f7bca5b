/** Times made from other times: a part of one ("late May", "the first week of June"), or an offset ("the week before Easter"). */

import { DateTime } from "luxon";
import { bare } from "./bare.js";
import { dayOfWeek, followsTime, named, STEPS, weekday } from "./calendar.js";
import { DAY_MS } from "./day.js";
import { lexicon, longest, phrases, rule, where } from "./grammar.js";
import { nthWeekday } from "./holidays.js";
import { cardinal, ordinal } from "./numbers.js";
import { away, type Length, length, oneUnit, relative } from "./relative.js";
import {
  adjust,
  guess,
  nearest,
  onWall,
  type Reading,
  span,
  type TimeSpan,
  type Unit,
  weekendOf,
  whole,
} from "./span.js";
import { isPastVerb } from "./verbs.js";

export const days = ({ from, to }: TimeSpan) => (to.valueOf() - from.valueOf()) / DAY_MS;
export const inside = (part: TimeSpan, { from, to, certain }: TimeSpan) =>
  part.from >= from && part.from < to ? { ...part, certain } : undefined;

/** The period that a part is taken from. Here "the month" is this one. */
export const container = longest(
  named,
  relative,
  bare,
  where(
    rule(
      ["the", lexicon<Unit>({ week: "week", month: "month", year: "year" })],
      (of): Reading =>
        ({ now }) =>
          whole(of, now),
    ),
    (_, after) => followsTime(after),
  ),
);

/** Cuts a period between two fractions of its length, on whole months, days or hours. */
function slice(period: TimeSpan, [start, end]: readonly [number, number]): TimeSpan {
  const unit = days(period) > 300 ? "month" : days(period) > 1 ? "day" : "hour";
  const count = period.to.diff(period.from, unit).as(unit);
  const cut = (fraction: number) => period.from.plus({ [unit]: Math.round(count * fraction) });
  return { ...span(cut(start), cut(end), unit), certain: period.certain };
}

export const third = phrases<[number, number]>({
  "early in|on|-?": [0, 1 / 3],
  "the? beginning|start of": [0, 1 / 3],
  "mid -?": [1 / 3, 2 / 3],
  "the? middle of": [1 / 3, 2 / 3],
  "late in|on|-?": [2 / 3, 1],
  "the? end of": [2 / 3, 1],
});
const half = phrases<[number, number]>({ "the? first half of": [0, 0.5], "the? second|last|latter half of": [0.5, 1] });

/** 0 stands for the last. */
const nth = longest(ordinal, lexicon({ "last|final": 0 }));
const nthIn = ({ from, to }: TimeSpan, day: number, place: number) => nthWeekday(place ? from : to, day, place);

const part = longest<Reading>(
  rule([third, container], (cut, of) => adjust(of, (period) => guess(slice(period, cut)))),
  rule([half, container], (cut, of) => adjust(of, (period) => slice(period, cut))),
  rule(["the?", nth, weekday, "of|in", container], (place, day, of) =>
    adjust(of, (period) => inside(whole("day", nthIn(period, day, place)), period)),
  ),
  rule(["the?", nth, "weekend of|in", container], (place, of) =>
    adjust(of, (period) => inside(weekendOf(nthIn(period, 6, place)), period)),
  ),
  rule(["the?", nth, longest(oneUnit, length), "of|in", container], (place, { unit, most }, of) =>
    adjust(of, (period) => {
      const from = place ? period.from.plus({ [unit]: (place - 1) * most }) : period.to.minus({ [unit]: most });
      return inside(span(from, DateTime.min(from.plus({ [unit]: most }), period.to), unit), period);
    }),
  ),
  rule(["the", ordinal, "of?", container], (day, of) =>
    adjust(of, (period) =>
      period.granularity === "month" ? inside(whole("day", period.from.plus({ days: day - 1 })), period) : undefined,
    ),
  ),
  rule([weekday, ",|of?", lexicon(STEPS), "week"], (day, step) => dayInWeek(day, step)),
  rule([lexicon(STEPS), "week ,? on?", weekday], (step, day) => dayInWeek(day, step)),
  rule([weekday, ",?", cardinal, "week|weeks ago"], (day, count) => dayInWeek(day, -count)),
  rule(["the week of", container], (of) => adjust(of, ({ from, certain }) => ({ ...whole("week", from), certain }))),
  rule(["the weekend of", container], (of) => adjust(of, ({ from, certain }) => ({ ...weekendOf(from), certain }))),
);

const dayInWeek =
  (day: number, step: number): Reading =>
  ({ now }) =>
    dayOfWeek(day).within(now.startOf("week").plus({ weeks: step }));

const side = phrases({ before: -1, "prior to": -1, "after|following": 1 });
const anchor = where(longest(container, part), (_, after) => !isPastVerb(after));

/** Like `adjust`, and no surer than the time that it starts from. */
const beside = (of: Reading, find: (period: TimeSpan) => TimeSpan) =>
  adjust(onWall(of), (period) => (period.certain ? find(period) : guess(find(period))));

const dayAway = (from: DateTime, { unit, least }: Length) => whole("day", from.plus({ [unit]: least }));

const offset = longest<Reading>(
  rule([length, "ago on?", weekday], ({ unit, least }, day) => (unit === "week" ? dayInWeek(day, -least) : undefined)),
  rule([length, "from", weekday], (distance, day) =>
    beside(nearest(dayOfWeek(day), "next"), ({ from }) => dayAway(from, distance)),
  ),
  rule([length, side, anchor], (distance, sign, of) =>
    beside(of, ({ from, to }) => away(sign < 0 ? from : to.minus(1), distance, sign)),
  ),
  rule(["the", longest(oneUnit, length), side, anchor], ({ unit, most }, sign, of) =>
    beside(of, ({ from, to }) => {
      if (most === 1 && (unit === "month" || unit === "year"))
        return whole(unit, (sign < 0 ? from : to.minus(1)).plus({ [unit]: sign }));
      return sign < 0 ? span(from.minus({ [unit]: most }), from, unit) : span(to, to.plus({ [unit]: most }), unit);
    }),
  ),
  rule(["the? last?", weekday, side, anchor], (day, sign, of) =>
    beside(of, (period) => whole("day", sign < 0 ? nthWeekday(period.from, day, 0) : nthWeekday(period.to, day, 1))),
  ),
  rule(["the|last last? weekend", side, anchor], (sign, of) =>
    beside(of, (period) => weekendOf(sign < 0 ? nthWeekday(period.from, 7, 0) : nthWeekday(period.to, 6, 1))),
  ),
);

export const calendarTime = longest(named, relative, part, offset);
