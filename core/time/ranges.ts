/** Stretches with one or two named ends: "since May", "before Christmas", "from 3 to 5 May". */
import { DateTime } from "luxon";
import { GRANULARITIES } from "../record.js";
import { introduced } from "./bare.js";
import { anyYear, dayNumber, dayOfYear, month, monthOfYear } from "./calendar.js";
import { among, lexicon, longest, optional, type Parser, phrases, rule, where, words } from "./grammar.js";
import { anyTime, clockTime, period } from "./hours.js";
import { cardinal } from "./numbers.js";
import { timeOfDay } from "./numeric.js";
import { fromNow, hedge, length } from "./relative.js";
import {
  adjust,
  date,
  FAR_FUTURE,
  FAR_PAST,
  guess,
  nearest,
  onWall,
  type Reading,
  span,
  type TimeSpan,
  whole,
} from "./span.js";
import { isClockTime } from "./tense.js";
import { isPastVerb } from "./verbs.js";

const [DAWN, DOOM] = [FAR_PAST, FAR_FUTURE].map((iso) => DateTime.fromISO(iso, { zone: "utc" })) as [
  DateTime,
  DateTime,
];

function covering(first: TimeSpan, last: TimeSpan): TimeSpan {
  const finer = GRANULARITIES.find((each) => each === first.granularity || each === last.granularity) ?? "day";
  // "From 2 pm to 4 pm" ends at four, while "from Monday to Friday" takes in the Friday.
  const byClock = (last.granularity === "hour" || last.granularity === "minute") && last.from > first.from;
  const to = DateTime.max(first.to, byClock ? last.from : last.to);
  return { ...span(DateTime.min(first.from, last.from), to, finer), certain: first.certain && last.certain };
}

/** Each end settles what the other leaves out: "May to June 2022", "28 December to 3 January". */
const between =
  (start: Reading, end: Reading): Reading =>
  (view) => {
    const opening = onWall(start)(view);
    const ending = opening && onWall(end)({ ...view, pivot: opening.from, lean: "future" });
    const startFor = (last?: TimeSpan) => last && onWall(start)({ ...view, pivot: last.to.minus(1), lean: "past" });
    // In "from Monday to 7 June" the start says too little, and would carry the whole range into next year.
    const overshoots = view.lean === "past" && (startFor(ending)?.from ?? view.now) > view.now;
    const alone = onWall(end)(view);
    // In "from last Friday to this Monday" the end has already been.
    const passed =
      view.lean === "past" && opening && ending && alone && ending.from > view.now && alone.from > opening.from;
    const last = overshoots || passed ? alone : ending;
    const first = startFor(last);
    return first && last && covering(first, last);
  };

const THROUGH = "to|through|thru|until|till|til|-";

/** Days of one month that share its name: "3 to 5 May". */
function daysOfMonth(joint: string): Parser<Reading> {
  const days = (month: number, first: number, last: number, inYear?: number): Reading | undefined => {
    const day = (number: number): Reading =>
      inYear ? () => whole("day", date(inYear, month, number)) : nearest(dayOfYear(month, number));
    return first < last ? between(day(first), day(last)) : undefined;
  };
  const ofYear = optional(rule([",|of?", anyYear], (number) => number));
  return longest(
    rule([month, "the?", dayNumber, `${joint} the?`, dayNumber, ofYear], days),
    rule(["the?", dayNumber, `${joint} the?`, dayNumber, "of?", month, ofYear], (first, last, month, inYear) =>
      days(month, first, last, inYear),
    ),
  );
}

/** Two ends with a joining word. */
function ends(joint: string, opening: Parser<Reading>): Parser<Reading> {
  return longest(
    rule([opening, joint, longest(anyTime, phrases<Reading>({ now: ({ now }) => span(now, now, "day") }))], between),
    daysOfMonth(joint),
    rule([cardinal, joint, timeOfDay], (hour, end) => {
      const first = hour + 12 < end.hour ? hour + 12 : hour;
      if (first >= end.hour) return undefined;
      return nearest({
        every: "day",
        within: (day) => ({
          ...span(day.set({ hour: first }), day.set({ hour: end.hour, minute: end.minute }), end.unit),
          certain: end.certain,
        }),
      });
    }),
  );
}

const closed = longest(
  rule(["between", ends("and|to|-", anyTime)], (reading) => reading),
  rule(["from", ends(THROUGH, anyTime)], (reading) => reading),
  rule(["from", ends("up to|until|till", anyTime)], (reading) => reading),
  ends(THROUGH, longest(period, introduced, clockTime)),
  // Where a pair shares its month or year, the range that covers both is read: "3 and 4 May", "May-June 2022".
  daysOfMonth("and|or|&"),
  rule([month, `${THROUGH}|and|or`, month, anyYear], (first, last, inYear) =>
    between(nearest(monthOfYear(first)), () => whole("month", date(inYear, last))),
  ),
);

/** "Yesterday between 2 and 4 pm": the hours are looked for from the start of the day. */
const hoursOf =
  (day: Reading, hours: Reading): Reading =>
  (view) => {
    const found = day(view);
    if (found?.granularity !== "day") return found;
    return hours({ ...view, pivot: found.from, lean: "future" });
  };

const hourRange = where(closed, (_, __, place) => isClockTime(place));

/** In "after June left", June is a person. */
const edge = longest(
  period,
  where(anyTime, (_, after) => !isPastVerb(after)),
);

type Bound = (known: TimeSpan, now: DateTime) => Partial<TimeSpan>;

/** "After Friday" leaves the Friday out, while "after 3 pm" starts at three. */
const afterwards: Bound = ({ from, to, granularity }) => ({ from: granularity === "hour" ? from : to, to: DOOM });

const bound = phrases<Bound>({
  before: ({ from }) => ({ from: DAWN, to: from }),
  "prior to": ({ from }) => ({ from: DAWN, to: from }),
  "earlier than": ({ from }) => ({ from: DAWN, to: from }),
  "up? until|till|til": () => ({ from: DAWN }),
  "up to|through": () => ({ from: DAWN }),
  by: () => ({ from: DAWN }),
  "on or before": () => ({ from: DAWN }),
  after: afterwards,
  "later than": afterwards,
  "on or after": () => ({ to: DOOM }),
  "starting from|in|on?": () => ({ to: DOOM }),
});

/** A question asks about the whole stretch. A turn ("I'm away until Friday") dates something at its named end. */
const bounded = (of: Reading, extend: Bound) =>
  adjust(onWall(of), (known, { now, asking }) => (asking ? { ...known, ...extend(known, now) } : known));

const sinceThen =
  (of: Reading): Reading =>
  (view) =>
    bounded(of, ({ from }, now) => (from < now ? { to: now } : {}))({ ...view, lean: "past" });

const open = longest<Reading>(
  // "What have you been up to today?" sets no bound.
  where(
    rule([bound, edge], (extend, of) => bounded(of, extend)),
    (before, _, { tokens, at }) => !(tokens[at]?.word === "up" && /^(been|you|i|we|he|she|they|get|got)$/.test(before)),
  ),
  rule([longest(words("more than"), words("at least")), length, "ago"], (_, of) =>
    bounded(adjust(fromNow(of, -1), guess), () => ({ from: DAWN })),
  ),
  rule([period, lexicon({ "before|until": -1, "after|since": 1 }), timeOfDay], (of, sign, { hour, minute, certain }) =>
    adjust(of, (day) => {
      if (day.granularity !== "day") return day;
      const cut = day.from.set({ hour, minute });
      return { ...span(sign < 0 ? day.from : cut, sign < 0 ? cut : day.to, "hour"), certain: certain && day.certain };
    }),
  ),
  rule(["ever? since", edge], sinceThen),
  rule(["from", edge, "on|onward|onwards"], (of) => bounded(of, () => ({ to: DOOM }))),
);

const lasting = rule([optional(hedge), length], (hedging, of) => {
  const began = fromNow(of, -1);
  return sinceThen(hedging ? adjust(began, guess) : began);
});

const perfect = among("'ve|have|has|been");
const breaksClause = among(".|!|?|;|,|\n|to|'ll|will|but|and");
const CLAUSE_REACH = 12;

/** "For three years" dates a start only if it still goes on: with "now", or in the perfect tense. */
const ongoing = where(
  rule(["for", lasting], (reading) => reading),
  (_, __, { tokens, at }) => {
    const lead = tokens.slice(Math.max(0, at - CLAUSE_REACH), at).map(({ word }) => word);
    return lead.findLastIndex(perfect) > lead.findLastIndex(breaksClause);
  },
);

export const timePhrase = longest<Reading>(
  period,
  introduced,
  where(clockTime, among("at|around")),
  closed,
  open,
  ongoing,
  rule(["for|been", lasting, longest(words("now|already"), words("so far"))], (reading) => reading),
  rule([period, ",?", hourRange], hoursOf),
  rule([hourRange, "on?", period], (hours, day) => hoursOf(day, hours)),
);
