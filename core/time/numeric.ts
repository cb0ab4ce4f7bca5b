import { GB, strict } from "chrono-node/en";
import { DateTime } from "luxon";
import { among, lexicon, longest, optional, phrases, rule, token, where } from "./grammar.js";
import { cardinal } from "./numbers.js";
import { date, nearest, type Reading, whole } from "./span.js";

/**
 * chrono reads dates and times of day that are written in figures. It is shown one at a time, and only the fields
 * that were written are taken from it, so neither the host's zone nor its clock can reach a result. It is given no
 * words, because it returns instants rather than ranges, and reads dates into ordinary words.
 */
const REFERENCE = new Date("2024-06-15T12:00:00Z");

function fields(text: string, reader = strict) {
  const [result] = reader.parse(text, REFERENCE);
  return result?.text === text ? result.start : undefined;
}

function readDate(text: string, reader = strict): Reading | undefined {
  const parts = fields(text, reader);
  const [year, month, day] = [parts?.get("year"), parts?.get("month"), parts?.get("day")];
  if (!parts?.isCertain("day") || !year || !month || !day) return undefined;
  const swappable = /^\d\d?([-/])\d/.test(text) && day <= 12 && day !== month;
  const inYear = (number: number) => ({
    ...whole("day", date(number, month, day)),
    certain: !swappable && !/^\d\d?-\d\d?-\d\d$/.test(text),
  });
  return parts.isCertain("year")
    ? () => inYear(year)
    : nearest({ every: "year", within: (start) => inYear(start.year) });
}

/** "2011/12". */
const isSchoolYear = (word: string) => word[4] === "/" && Number(word.slice(5)) === Number(word.slice(2, 4)) + 1;

const fullDate = token((word): Reading | undefined => {
  if (/^(\d{4}-\d\d|(19|20)\d\d\/(0[1-9]|1[0-2]))$/.test(word) && !isSchoolYear(word))
    return () => whole("month", date(Number(word.slice(0, 4)), Number(word.slice(5))));
  if (/^\d{4}-\d\d-\d\dt/.test(word))
    return ({ instant }) => ({
      ...whole("minute", DateTime.fromISO(word.toUpperCase(), { zone: instant.zone })),
      absolute: true,
    });
  // With dots, the day comes first and the year is whole: 1.2.24 is a version.
  if (/^\d\d?\.\d\d?\.\d{4}$/.test(word)) return readDate(word, GB);
  return /^(\d{4}[-/.]\w+[-/.]\d\d?|\d\d?[-/]\w+[-/](\d\d|\d{4}))$/.test(word) ? readDate(word) : undefined;
});

const leadsDate = among("on|since|until|till|before|after|from|between|by");
const joinsDates = among("to|through|thru|and|or|-|,");
const countable = among("of|cup|cups|inch|tsp|tbsp|teaspoon|tablespoon|mile|hour|hours|stars");

/** "3/4" is a fraction or a score, unless the words around it say otherwise. */
const shortDate = where(
  token((word) => (/^\d\d?\/\d\d?$/.test(word) && word !== "24/7" ? word : undefined)),
  (before, after, { tokens, at }) =>
    (leadsDate(before) || (joinsDates(before) && /^\d+\/\d/.test(tokens[at - 2]?.word ?? ""))) && !countable(after),
);

export const numericDate = longest(fullDate, rule([shortDate], readDate));

export interface TimeOfDay {
  hour: number;
  minute: number;
  unit: "hour" | "minute";
  /** False for "7:30", which may be in the morning or the evening. */
  certain: boolean;
}

function readTime(figures: string, meridiem = ""): TimeOfDay | undefined {
  const parts = fields(figures.replace(".", ":") + meridiem);
  if (!parts?.isCertain("hour")) return undefined;
  const hour = parts.get("hour") ?? 0;
  const certain = meridiem !== "" || hour > 12 || figures.startsWith("0");
  return { hour, minute: parts.get("minute") ?? 0, unit: /[:.]/.test(figures) ? "minute" : "hour", certain };
}

const figures = (shape: RegExp) => token((word) => (shape.test(word) ? word : undefined));
const meridiem = lexicon({ am: "am", pm: "pm" });

export const timeOfDay = longest<TimeOfDay>(
  rule([figures(/^\d\d?:\d\d(:\d\d)?$/), optional(meridiem)], readTime),
  rule([longest(figures(/^\d\d?\.\d\d$/), rule([cardinal], String)), meridiem], readTime),
  rule([cardinal, "o ' clock"], (hour) => (hour <= 12 ? { hour, minute: 0, unit: "hour", certain: false } : undefined)),
  rule([phrases({ "half past": 30, "a? quarter past": 15, "a? quarter to": -15 }), cardinal], (minutes, hour) =>
    hour >= 1 && hour <= 12
      ? { hour: minutes < 0 ? hour - 1 : hour, minute: (minutes + 60) % 60, unit: "minute", certain: false }
      : undefined,
  ),
  phrases({
    "noon|midday": { hour: 12, minute: 0, unit: "hour", certain: true },
    midnight: { hour: 0, minute: 0, unit: "hour", certain: false },
  }),
);
