/** Times within a day: "Friday evening", "yesterday at 3pm", "earlier today". */
import type { DateTime } from "luxon";
import { bare } from "./bare.js";
import { anyWeekday, feast, followsTime, inYear, monthAndDay, whichYear } from "./calendar.js";
import { lexicon, longest, optional, phrases, rule, token, where } from "./grammar.js";
import { cardinal } from "./numbers.js";
import { type TimeOfDay, timeOfDay } from "./numeric.js";
import { calendarTime, container, days, inside, third } from "./periods.js";
import {
  adjust,
  guess,
  type Hours,
  nearest,
  PARTS_OF_DAY,
  type Reading,
  span,
  type TimeSpan,
  type Unit,
  whole,
} from "./span.js";

const partOfDay = lexicon<Hours>(PARTS_OF_DAY);

const during = (day: DateTime, [start, end]: Hours) =>
  span(day.plus({ hours: start }), day.plus({ hours: end }), "part-of-day");
const onDay = (of: Reading, find: (day: DateTime) => TimeSpan) =>
  adjust(of, (day) => {
    if (days(day) !== 1) return day;
    return day.certain ? find(day.from) : guess(find(day.from));
  });

const tonight = { every: "day", within: (day: DateTime) => during(day, PARTS_OF_DAY.night) } as const;
const anyDay = longest(calendarTime, bare);

const dayPart = longest<Reading>(
  rule(
    ["this", partOfDay],
    (hours) =>
      ({ now }) =>
        during(now.startOf("day"), hours),
  ),
  rule(["tonight"], () => (view) => nearest(tonight, "future")(view)),
  rule(
    ["last night|evening"],
    () =>
      ({ now }) =>
        during(now.startOf("day").minus({ days: 1 }), PARTS_OF_DAY.night),
  ),
  rule(
    ["the? night before last"],
    () =>
      ({ now }) =>
        during(now.startOf("day").minus({ days: 2 }), PARTS_OF_DAY.night),
  ),
  rule([calendarTime, "in|at? the?", partOfDay], (of, hours) => onDay(of, (day) => during(day, hours))),
  rule([rule([feast], nearest), partOfDay], (of, hours) => onDay(of, (day) => during(day, hours))),
  rule(["the", partOfDay, "of|on", anyDay], (hours, of) => onDay(of, (day) => during(day, hours))),
);

function at(day: DateTime, { hour, minute, unit, certain }: TimeOfDay): TimeSpan {
  return { ...whole(unit, day.set({ hour, minute })), certain };
}

/** A time within a day or a part of one, which settles whether "7:30" is in the morning. */
const timed = (of: Reading, time: TimeOfDay) =>
  adjust(of, (period) => {
    if (days(period) > 1) return period;
    const first = at(period.from.startOf("day"), time);
    if (period.granularity !== "part-of-day") return { ...first, certain: first.certain && period.certain };
    const later = (hours: number) => span(first.from.plus({ hours }), first.to.plus({ hours }), time.unit);
    const candidates = (time.certain ? [0, 24] : [0, 12, 24]).map(later);
    return candidates.map((candidate) => inside(candidate, period)).find(Boolean) ?? first;
  });

const dayOrPart = longest(calendarTime, dayPart);
const plainHour = where(
  rule([cardinal], (hour): TimeOfDay | undefined =>
    hour <= 12 ? { hour, minute: 0, unit: "hour", certain: false } : undefined,
  ),
  (before, after) => before === "at" && followsTime(after),
);

/** "PDT", "UTC+2", "+0100". It is passed over, and the time is read as written. */
const offset = rule(["+|-", token((word) => /^(\d\d?|[01]\d:?[0134][05])$/.test(word) || undefined)], () => true);
const zoneName = token(
  (word) => /^(utc|gmt|z|[ecmp]t|([acemnph]|a[cewk]|nz)[sd]t|[bijk]st|[cew]es?t|msk|hkt|sgt)$/.test(word) || undefined,
);
const zone = longest(
  offset,
  rule([zoneName, optional(offset)], () => true),
);

const moment = longest<Reading>(
  rule([dayOrPart, ",? at|around?", timeOfDay], timed),
  // As logs write it: "Tue Mar 12 08:15:02 PDT 2024".
  rule(
    [optional(anyWeekday), ",?", monthAndDay, ",? at|around|@?", timeOfDay, optional(zone), ",? in|of?", whichYear],
    (_, day, time, __, which) => timed(inYear(day, which), time),
  ),
  rule([dayPart, "at", plainHour], timed),
  rule([longest(timeOfDay, plainHour), ",? on?", dayOrPart], (time, of) => timed(of, time)),
);

const FINER: Partial<Record<TimeSpan["granularity"], Unit>> = { year: "month", month: "day", week: "day" };
const thisPart = rule(
  ["the", partOfDay],
  (hours): Reading => nearest({ every: "day", within: (day) => during(day, hours) }),
);
const thisDay = rule(
  ["the day"],
  (): Reading =>
    ({ now }) =>
      whole("day", now),
);

/** "Earlier today" stops at now, and "later this week" starts there. */
const clipped = rule(
  [phrases({ "earlier on|in?": -1, "so far": -1, "later on|in?": 1 }), longest(container, dayPart, thisPart, thisDay)],
  (sign, of) =>
    adjust(of, (period, { now }) => {
      if (now <= period.from || now >= period.to) return period;
      const granularity = FINER[period.granularity] ?? period.granularity;
      return { ...period, granularity, ...(sign < 0 ? { to: now } : { from: now }) };
    }),
);

const around = rule(["around|circa", anyDay], (of) => adjust(of, guess));

/** A time that needs no preposition to be read as one. */
export const period = longest(
  calendarTime,
  dayPart,
  moment,
  clipped,
  around,
  rule([third, dayPart], (_, of) => of),
);

/** A time of day alone, on the nearest day. */
export const clockTime = rule([timeOfDay], (time) => nearest({ every: "day", within: (day) => at(day, time) }));

export const anyTime = longest(period, bare, clockTime);
