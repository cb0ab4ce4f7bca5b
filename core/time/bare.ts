/** Names that are times only after the right word: in June, in 2022, over the summer, at Christmas, on the 5th. */
import {
  dayOfMonth,
  distantYear,
  feast,
  followsTime,
  isFirstName,
  isPerson,
  isPlural,
  month,
  monthAndDay,
  monthOfYear,
  quarter,
  season,
  weekend,
  year,
} from "./calendar.js";
import { among, longest, type Parser, rule, token, where } from "./grammar.js";
import { ordinal } from "./numbers.js";
import { date, nearest, type Reading, span, whole } from "./span.js";

const endsNoun = (_: string, after: string) => followsTime(after) || /^(break|holidays?|vacation)$/.test(after);

const aMonth = where(
  rule(["the? month? of?", month], (number) => nearest(monthOfYear(number))),
  // In "the July 10 retreat", the month is only the start of a date.
  (_, after, place) => after !== "'s" && !isPerson(after, place) && !monthAndDay.read(place.tokens, place.end - 1),
);

const wholeYear =
  (number: number): Reading =>
  () =>
    whole("year", date(number, 1));

const aYear = where(rule([year], wholeYear), (_, after) => !isPlural(after));

const leadsYear = among("in|during|throughout|since|circa");
const boundsYear = among("from|to|between|and|until|till|before|after|-");

/** "From 1618 to 1648" is a time, and "from 1200 to 1500" more likely an amount. */
const aDistantYear = where(rule([distantYear], wholeYear), (before, _, { tokens, at }) => {
  const word = tokens[at]?.word ?? "";
  return word < "2" && (leadsYear(before) || (boundsYear(before) && !word.endsWith("0")));
});

/** "The 80s" may be an age or a temperature, so it is a guess. */
const aDecade = rule(
  ["the", token((word) => (/^((19|20)\d0|1[1-8][1-9]0|[5-9]0)s$/.test(word) ? Number.parseInt(word, 10) : undefined))],
  (first): Reading => {
    const from = date(first < 100 ? 1900 + first : first, 1);
    return () => ({ ...span(from, from.plus({ years: 10 }), "year"), certain: first >= 100 });
  },
);

const aSeason = where(rule(["the?", longest(season, quarter)], nearest), endsNoun);

const anOccasion = where(
  longest(
    rule([feast], nearest),
    rule(["the", feast], nearest),
    rule(["the weekend"], () => nearest(weekend)),
  ),
  endsNoun,
);

const aDay = where(
  rule(["the", ordinal], (day) => (day <= 31 ? nearest(dayOfMonth(day)) : undefined)),
  (_, after) => followsTime(after),
);

export const bare = longest(aMonth, aYear, aDistantYear, aDecade, aSeason, anOccasion, aDay);

const WITHIN = "in|during|throughout";

/** Also takes the second of a pair ("in January and March"), and a name that is the whole text. */
function after(leads: string, name: Parser<Reading>): Parser<Reading> {
  const leadsHere = among(leads);
  return where(name, (before, next, { tokens, at }) => {
    if (before === "and" || before === "or")
      return leadsHere(tokens[at - 3]?.word ?? "") && name.read(tokens, at - 2) !== undefined;
    return leadsHere(before) || (before === "" && /^\??$/.test(next));
  });
}

export const introduced = longest(
  after(WITHIN, aMonth),
  // A letter from April is from a person, and one from October is not.
  where(aMonth, (before, _, { tokens, end }) => {
    return /^(from|for|of)$/.test(before) && !isFirstName(tokens[end - 1]?.word ?? "");
  }),
  after(`${WITHIN}|from|of`, longest(aYear, aDecade)),
  after(WITHIN, aDistantYear),
  after(`${WITHIN}|over`, aSeason),
  after(`${WITHIN}|over|on|at|for|from`, anOccasion),
  after("on", aDay),
);
