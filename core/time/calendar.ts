/** Times that have a name: months, dates, weekdays, seasons, quarters, holidays and years. */
import { among, lexicon, longest, type Parser, type Place, phrases, rule, token, where } from "./grammar.js";
import { holiday } from "./holidays.js";
import { cardinal, ordinal } from "./numbers.js";
import { numericDate } from "./numeric.js";
import {
  type Cycle,
  date,
  guess,
  nearest,
  occurrence,
  type Reading,
  span,
  type TimeSpan,
  weekendOf,
  whole,
} from "./span.js";

const numbered = (list: string, first = 1) =>
  lexicon(Object.fromEntries(list.split(" ").map((spellings, place) => [spellings, first + place])));

export const month = numbered(
  "january|jan february|feb march|mar april|apr may june|jun july|jul august|aug september|sep|sept october|oct november|nov december|dec",
);
const fullWeekday = numbered("monday tuesday|tues wednesday|weds thursday|thurs|thur friday|fri saturday sunday");
const shortWeekday = numbered("mon tue wed thu fri sat sun");
export const weekdays = numbered("mondays tuesdays wednesdays thursdays fridays saturdays sundays");

const leadsWeekday = among("on|last|next|this|past|since|until|till|by");

/** "Sat" and "Sun" are days only with a capital, and after a word that leads to one. */
export const weekday = longest(
  fullWeekday,
  where(shortWeekday, (before, _, { tokens, at }) => leadsWeekday(before) && tokens[at]?.capital === true),
);

/** Words that turn the number before them into a quantity. */
const measure = (word: string) =>
  /^(%|k|am|pm|times|percent|people|feet|(dollar|euro|pound|buck|point|step|word|mile|calorie|page|piece|meter|metre|second|minute|hour|hr|day|week|month|year)s?|km|kg|mg|ml|usd|eur|gbp)$/.test(
    word,
  );

export const year = where(
  token((word) => {
    if (/^(1[89]|20)\d\d$/.test(word)) return Number(word);
    if (!/^'\d\d$/.test(word)) return undefined;
    const short = Number(word.slice(1));
    return short + (short < 50 ? 2000 : 1900);
  }),
  (_, after) => !measure(after),
);

export const isPlural = (word: string): boolean => /[^s']s$/.test(word) && !functionWord(word);

/** A number such as 1492 is more often a count than a year, so it needs a date beside it, or a word such as "in". */
export const distantYear = where(
  token((word) => (/^(1[0-7]|2[1-4])\d\d$/.test(word) ? Number(word) : undefined)),
  (_, after, { tokens, end }) =>
    !measure(after) && after !== "x" && (!isPlural(after) || tokens[end]?.capital === true),
);

export const anyYear = longest(year, distantYear);

const figure = (shape: RegExp) => token((word) => (shape.test(word) ? Number(word) : undefined));

/** The years of the first millennium, read only as part of a date. One before the common era gives no date at all. */
const ancientYear = longest(
  where(figure(/^[1-9]\d\d$/), (before, after) => before !== "in" && before !== "-" && /^([.,;)]|)$/.test(after)),
  rule([figure(/^\d{1,4}$/), "ad|ce"], (number) => number),
  rule(["ad", figure(/^\d{1,4}$/)], (number) => number),
  rule([figure(/^\d{1,4}$/), "bc|bce"], (number) => -number),
);

export const dayNumber = where(
  rule([longest(ordinal, cardinal)], (day) => (day >= 1 && day <= 31 ? day : undefined)),
  (_, after) => !measure(after),
);

const yearly = (inYear: (year: number) => TimeSpan): Cycle => ({
  every: "year",
  within: (start) => inYear(start.year),
});
export const dayOfYear = (month: number, day: number) => yearly((year) => whole("day", date(year, month, day)));
export const monthOfYear = (month: number) => yearly((year) => whole("month", date(year, month)));
const months = (first: number, count: number, granularity: TimeSpan["granularity"]) =>
  yearly((year) => span(date(year, first), date(year, first).plus({ months: count }), granularity));

export const dayOfWeek = (number: number): Cycle => ({
  every: "week",
  within: (monday) => whole("day", monday.plus({ days: number - 1 })),
});
export const weekend: Cycle = { every: "week", within: weekendOf };
export const dayOfMonth = (day: number): Cycle => ({
  every: "month",
  within: (start) => whole("day", date(start.year, start.month, day)),
});

const subject = among("i|you|we|they|he|she|it|that|which|who|this|will");
const opensClause = among("be|have|not|also|need|seem|sound|mean|want|help|get|take|come|go|well|still|never");
const verbLike = among("may|march|mar");

/** "You may first ask" and "these 2 may be wrong" hold a verb, not a month. */
const notVerb = <Value>(parser: Parser<Value>) =>
  where(parser, (before, after, { tokens, at, end }) => {
    const isVerb = (place: number) => verbLike(tokens[place]?.word ?? "") && !tokens[place]?.capital;
    return !(isVerb(at) && subject(before)) && !(isVerb(end - 1) && opensClause(after));
  });

export const monthAndDay = notVerb(
  longest(
    rule([month, "the?", dayNumber], dayOfYear),
    rule(["the?", dayNumber, "day? of?", month], (day, month) => dayOfYear(month, day)),
    rule(["the?", ordinal, "day? of", month], (day, month) => dayOfYear(month, day)),
  ),
);

/** Meteorological seasons of the northern hemisphere. A winter belongs to the year in which it begins. */
export const season = rule(
  [lexicon({ "spring|springtime": 3, "summer|summertime": 6, "autumn|fall": 9, "winter|wintertime": 12 })],
  (first) => months(first, 3, "season"),
);

export const seasons = rule([lexicon({ springs: 3, summers: 6, "autumns|falls": 9, winters: 12 })], (first) =>
  months(first, 3, "season"),
);

export const quarter = rule(
  [
    longest(
      numbered("q1 q2 q3 q4"),
      rule(["the?", ordinal, "quarter"], (nth) => (nth <= 4 ? nth : undefined)),
    ),
  ],
  (nth) => months(nth * 3 - 2, 3, "quarter"),
);

export const feast = longest(
  rule([holiday], (day) => yearly((year) => whole("day", day(year)))),
  rule([holiday, "week"], (day) => yearly((year) => whole("week", day(year)))),
  rule([holiday, "weekend"], (day) =>
    yearly((year) => {
      const { from, to } = weekendOf(day(year).minus({ days: 1 }));
      return day(year) < from
        ? span(day(year), to, "day")
        : span(from, day(year) < to ? to : to.plus({ days: 1 }), "day");
    }),
  ),
  rule(["the holidays"], () => yearly((year) => guess(span(date(year, 12, 20), date(year + 1, 1, 3), "day")))),
);

const annual = longest(monthAndDay, rule([month], monthOfYear), season, quarter, feast);

export const STEPS = { "last|previous": -1, "this|current": 0, next: 1 };

type WhichYear = (now: number) => number;

const countedYear = longest<WhichYear>(
  rule([lexicon(STEPS), "year"], (step) => (now) => now + step),
  rule([cardinal, "year|years ago"], (count) => (now) => now - count),
);
const numberedYear = (of: Parser<number>) =>
  rule(
    [of],
    (number): WhichYear =>
      () =>
        number,
  );

export const whichYear = longest<WhichYear>(
  numberedYear(anyYear),
  countedYear,
  rule(["the year"], () => (now) => now),
);

export const inYear =
  (cycle: Cycle, which: (now: number) => number): Reading =>
  ({ now }) =>
    cycle.within(date(which(now.year), 1));

const recurring = longest(
  annual,
  rule([weekday], dayOfWeek),
  rule(["weekend"], () => weekend),
);

/** "This Friday" and "this summer": the one under way, or else the nearest on the side that the tense points to. */
const current =
  (cycle: Cycle): Reading =>
  ({ now, lean }) => {
    const found = occurrence(cycle, lean, now);
    // Said in April, "this summer" is not last year's, though in January "this Christmas" can be.
    const stale = cycle.every === "year" && found && found.to <= date(now.year, 1) && now.month > 2;
    return stale ? occurrence(cycle, "future", now) : found;
  };

const direction = phrases({
  "last|previous": "last",
  "this|the past|last|previous": "last",
  "next|coming": "next",
  "this|the coming|upcoming": "next",
} as const);

/** Said on a Friday, "on Friday" is rarely today. */
const someWeekday =
  (number: number): Reading =>
  (view) => {
    if (view.pivot || view.now.weekday !== number) return nearest(dayOfWeek(number))(view);
    return guess(whole("day", view.now.plus({ weeks: view.lean === "past" ? -1 : 1 })));
  };

export const isFirstName = among("april|may|june|august|jan");

/** In "by Jan Hammer" and "in 2021, May left", the month is a person. */
export const isPerson = (after: string, { tokens, end }: Place): boolean =>
  isFirstName(tokens[end - 1]?.word ?? "") &&
  tokens[end]?.capital === true &&
  !functionWord(after) &&
  !month.read(tokens, end);

/** "2021 Oct", "in 2021, on 5 October", "last year in the spring". A date that has its own year keeps it. */
const yearFirst = where(
  longest(
    rule([numberedYear(year), "-|,?", longest(monthAndDay, quarter)], (which, cycle) => inYear(cycle, which)),
    where(
      rule([numberedYear(anyYear), "-|,?", annual], (which, cycle) => inYear(cycle, which)),
      (_, after) => followsTime(after),
    ),
    rule([longest(numberedYear(anyYear), countedYear), ",? in|on|at|around the?", annual], (which, cycle) =>
      inYear(cycle, which),
    ),
  ),
  (before, after, place) => {
    const { tokens, end } = place;
    const hasOwnYear = anyYear.read(tokens, after === "," ? end + 1 : end);
    return !hasOwnYear && !isPerson(after, place) && after !== "'s" && !/^(since|until|till|the)$/.test(before);
  },
);

/** "Tuesday 12 March" is in whichever of the two nearest years has it on a Tuesday. */
const onWeekday =
  (day: number, reading: Reading): Reading =>
  (view) =>
    (["past", "future"] as const)
      .map((lean) => (view.pivot ? undefined : reading({ ...view, lean })))
      .find((found) => found?.from.weekday === day) ?? reading(view);

export const anyWeekday = longest(fullWeekday, shortWeekday);

const dated = longest(
  numericDate,
  rule([monthAndDay], nearest),
  rule(["the?", annual, ",|of|in|-?", whichYear], inYear),
  rule([quarter, ",|of|in?", whichYear], inYear),
  rule([monthAndDay, ",|of|in?", whichYear], inYear),
  rule([monthAndDay, ",?", numberedYear(ancientYear)], inYear),
  yearFirst,
);

/** Names that are times wherever they stand. */
export const named = longest<Reading>(
  dated,
  rule([anyWeekday, ",?", dated], onWeekday),
  rule([weekday], someWeekday),
  rule([weekday, ",? the", ordinal], (_, day) => nearest(dayOfMonth(day))),
  where(
    rule([direction, recurring], (which, cycle) => nearest(cycle, which)),
    (before, after) => after !== "of" && !/^(my|our|his|her|their|your)$/.test(before),
  ),
  where(rule(["this", recurring], current), (_, after, { tokens, end }) => {
    const name = tokens[end - 1];
    return name?.word !== "may" || name.capital || followsTime(after);
  }),
  rule([where(rule([weekday, "last"], dayOfWeek), (_, after) => !/^\w/.test(after))], (cycle) =>
    nearest(cycle, "last"),
  ),
  rule(["the?", recurring, "before last"], (cycle) => ({ now }) => {
    const last = occurrence(cycle, "last", now);
    return last && occurrence(cycle, "last", last.from);
  }),
  rule(["the year", anyYear], (number) => () => whole("year", date(number, 1))),
);

/** Words that may follow a time. Any other makes "the 5th" or "the summer" part of a longer noun. */
export const followsTime = (word: string): boolean => !/^[\p{L}\d']/u.test(word) || functionWord(word);
const functionWord = among(
  "i|we|you|he|she|they|it|my|our|your|his|her|their|the|a|an|and|or|but|so|to|through|until|till|at|in|on|for|with|about|from|when|while|what|which|who|that|because|as|if|did|do|was|were|is|will|there|too|though|then|again|after|before|last|this|next|according|regarding",
);
