/** The sorts of value that a fact can have. A new value is nearly always of the same sort as the one that it replaces. */
import { terms } from "../terms.js";
import { clausesUpTo } from "./clauses.js";
import { namesIn } from "./names.js";
import { holdsDefiniteNumber } from "./numbers.js";
import { source } from "./pattern.js";
import { cuesIn, tellsOfChange } from "./revision.js";

const FIGURE = String.raw`\d+(?:[.,]\d+)*`;
const MONTH = source(
  "jan(?:uary)?|feb(?:ruary)?|march|april|may|june|july|aug(?:ust)?|sept?(?:ember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?",
);
const CURRENCY = "dollars?|euros?|pounds?|quid|bucks|rupees|naira|yen|francs|kronor|kr|usd|eur|gbp|chf|inr|aud|cad";
const DAY = String.raw`\d{1,2}(?:st|nd|rd|th)?`;
const SPELT = "two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|fifteen|twenty|thirty|forty|fifty";

/** The first that matches some words decides. */
const SORTS = {
  money: String.raw`[a-z]{0,2}\p{Sc} ?${FIGURE}(?:k| ?(?:million|lakh))?|${FIGURE}k? ?(?:\p{Sc}|${CURRENCY})|(?:${CURRENCY}|rs\.?) ${FIGURE}`,
  clock: String.raw`\d{1,2}(?:[:.]\d\d)? ?[ap]m|\d{1,2}:\d\d|noon|midnight`,
  date: String.raw`${DAY} (?:of )?(?:${MONTH})(?: \d{4})?|(?:${MONTH}) ${DAY}(?:,? \d{4})?|\d{4}-\d\d-\d\d|the \d{1,2}(?:st|nd|rd|th)`,
  weekday: "(?:mon|tues|wednes|thurs|fri|satur|sun)days?",
  number: String.raw`v?${FIGURE}(?:%|\p{L}{1,3})?|${SPELT}`,
};
export type Sort = keyof typeof SORTS | "name" | "words";

const VALUE = new RegExp(
  String.raw`(?<![\p{L}\p{N}])(?:${Object.entries(SORTS)
    .map(([sort, pattern]) => `(?<${sort}>${pattern})`)
    .join("|")})(?![\p{L}\p{N}])`,
  "giu",
);

export interface Value {
  text: string;
  start: number;
  sort: Sort;
}

/** The amounts, times, numbers and names in a sentence, in the order said. */
export function valuesIn(sentence: string): Value[] {
  const measures = [...sentence.matchAll(VALUE)].map(({ 0: text, index: start, groups = {} }) => ({
    text,
    start,
    sort: Object.keys(groups).find((sort) => groups[sort]) as Sort,
  }));
  const names = namesIn(sentence).map((name) => ({ ...name, sort: "name" as const }));
  return [...measures, ...names].sort((a, b) => a.start - b.start);
}

/** The sort of some words of a sentence: that of the first value in them. */
export function sortOf(text: string, sentence: string): Sort {
  const start = sentence.indexOf(text);
  const within = valuesIn(sentence).find(
    (value) => value.start < start + text.length && value.start + value.text.length > start,
  );
  return within?.sort ?? (holdsDefiniteNumber(text) ? "number" : "words");
}

const TIME = new RegExp(`^(?:${SORTS.date}|${SORTS.weekday}|${SORTS.clock}|${MONTH})$`, "iu");

/** Whether some words are a date, a day, a month or an hour, and nothing else. */
export const isTime = (text: string): boolean => TIME.test(text);

/** A stated amount, with what stands on each side of its figure, so that a result can be written the same way. */
export interface Amount {
  value: number;
  prefix: string;
  unit: string;
}

const AMOUNT = new RegExp(
  String.raw`(?<![\p{L}\p{N}.,:])(?<prefix>[a-z]{0,2}\p{Sc} ?)?(?<figure>\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?)(?![.,:]?\d)(?<scale>k\b| million\b)?(?<unit> ?(?:\p{Sc}|%|(?:${CURRENCY}|[kmc]?m|[km]?g|lbs?|[mgt]b|(?:mile|kilo|minute|hour|day|night|week|month|year|page)s?)\b))?`,
  "iu",
);

/** The first amount in some words. Figures with a decimal comma are not read, since "1,250" could then be two things. */
export function amountIn(text: string): Amount | undefined {
  const { prefix = "", figure, scale, unit = "" } = AMOUNT.exec(text)?.groups ?? {};
  const spelt = SPELT.split("|")
    .slice(0, 11)
    .indexOf(text.toLowerCase().split(" ")[0] ?? "");
  if (!figure) return spelt < 0 ? undefined : { value: spelt + 2, prefix, unit };
  const factor = scale ? (scale.length === 1 ? 1e3 : 1e6) : 1;
  return { value: Number(figure.replaceAll(",", "")) * factor, prefix, unit };
}

/** Units that can be set against one another, each as a multiple of the one that names its scale. */
const MULTIPLES: Record<string, [scale: string, multiple: number]> = {
  mm: ["m", 0.001],
  cm: ["m", 0.01],
  km: ["m", 1_000],
  mile: ["m", 1_609.344],
  mg: ["g", 0.001],
  kg: ["g", 1_000],
  kilo: ["g", 1_000],
  hour: ["minute", 60],
  day: ["minute", 1_440],
  week: ["minute", 10_080],
  month: ["", 1 / 12],
  // An age is given with its unit or without.
  year: ["", 1],
};

export const unitOf = ({ prefix, unit }: Amount): string => (prefix + unit).trim().toLowerCase().replace(/s$/, "");

const MONEY_UNIT = new RegExp(String.raw`^(?:\p{Sc}|${CURRENCY})?$`, "iu");

/** Whether an amount is in a currency, or has no unit. */
export const canBeMoney = ({ prefix, unit }: Amount): boolean => prefix !== "" || MONEY_UNIT.test(unit.trim());

/** The one figure in some words of a sentence, on a scale that only figures of the same kind share. */
export function measureIn(text: string, sentence: string): { size: number; scale: string } | undefined {
  const [figure, ...others] = valuesIn(text).filter(({ sort }) => sort !== "name");
  if (!figure || others.length > 0 || !["number", "money"].includes(figure.sort)) return undefined;
  const rest = sentence.slice(sentence.indexOf(text) + figure.start);
  const amount = sentence.includes(text) ? amountIn(rest) : undefined;
  if (!amount) return undefined;
  // A unit that is not known, or a rate such as "a month", has to be the same on both sides.
  const [, word = ""] =
    /^\S+ (?!and\b|but\b|now\b|last\b|th[ei]s?\b|[aio]n\b|a[st]?\b|for\b)(\p{Ll}+)/u.exec(rest) ?? [];
  const [rate = ""] = /(?<=^\S+(?: \S+)? (?:an?|per|each|every) )(?:hour|day|night|week|month|year)\b/.exec(rest) ?? [];
  const unit = unitOf(amount) || word.replace(/s$/, "");
  const [scale, multiple] = (Object.hasOwn(MULTIPLES, unit) && MULTIPLES[unit]) || [unit, 1];
  return { size: amount.value * multiple, scale: `${scale}/${rate}` };
}

/** The day or the hour at which something is done as a rule: "Mondays", "6am". Such words have no one date. */
export function recurringTime(question: string, sentence: string): string | undefined {
  const values = valuesIn(sentence);
  if (values.some(({ sort }) => sort === "date") || /\b(?:next|this|last|today|tonight|tomorrow)\b/i.test(sentence))
    return undefined;
  // "Leo has judo on Mondays, Eva ballet on Fridays": the question's words pick the clause.
  const asked = terms(question);
  const bearing = ({ start }: Value) =>
    terms(clausesUpTo(sentence, start)[0]?.text ?? "").filter((term) => asked.includes(term)).length;
  const isListed = !tellsOfChange(cuesIn(sentence));
  const ranked = isListed ? values.toSorted((a, b) => bearing(a) - bearing(b)) : values;
  const [day, hour] = ["weekday", "clock"].map((wanted) => ranked.findLast(({ sort }) => sort === wanted)?.text);
  if (!day) return hour;
  const isRule =
    /s$/i.test(day) || /\b(?:every|each|weekly|days?)\b/i.test(sentence) || /\bwh\w+ days? do(?:es)?\b/i.test(question);
  return isRule ? day : undefined;
}
