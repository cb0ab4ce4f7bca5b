/** What the words of a time phrase show, beyond the range that they name. */
import type { TimeRange } from "../record.js";
import { type Clock, questionTimes } from "./resolve.js";

/** Whether some words say no more than the time that was found in them: "Friday at teatime" is not just Friday. */
export const saysOnly = (words: string, { phrase }: TimeRange): boolean =>
  /^(?:on|in|at|by|from|during|the|\s)*$/i.test(words.replace(phrase, ""));

/** The one range that a value names, if it names a range and nothing else. */
export function readDate(value: string, clock: Clock): TimeRange | undefined {
  for (const text of [value, `in ${value}`, `on ${value}`]) {
    const [{ index: _, ...range } = { index: 0 }] = questionTimes(text, clock);
    if ("phrase" in range && saysOnly(text, range)) return range;
  }
  return undefined;
}

/** These would make the resolver read an open range in place of the time itself. */
const SIDE = /\b(?:before|after|since|until|till|between)\b/gi;

/** The times that a question counts from: Christmas itself, in "How long before Christmas did she leave?". */
export const landmarkTimes = (question: string, clock: Clock): TimeRange[] =>
  questionTimes(question.replace(SIDE, "on"), clock);

/** "Recently" and "lately" say only that something is not long past. */
export const isVaguelyRecent = ({ phrase }: TimeRange): boolean => /\b(?:recent|late)ly\b/i.test(phrase);

/** "For two years" runs from when something began. */
export const isDuration = ({ phrase }: TimeRange): boolean => /^for\b/i.test(phrase);

/** Whether a phrase names another time whenever it is said on another day. */
export const isRelative = ({ phrase }: TimeRange): boolean =>
  /\b(?:ago|last|next|this|past|yesterday|today|tomorrow)\b/i.test(phrase);

const YEARLESS = /^(?!.*\d{4}|.*\b(?:this|last|year)\b).*\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)/i;

/** "25 May". */
export const isYearless = ({ phrase }: TimeRange): boolean => YEARLESS.test(phrase);

export const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

const WEEKDAY = WEEKDAYS.join("|");
const LAST_WEEKDAY = new RegExp(String.raw`\blast (?:${WEEKDAY})\b`, "i");
const BARE_WEEKDAY = new RegExp(String.raw`^(?:on )?(?:${WEEKDAY})\b\D*$`, "i");
export const EVERY_WEEK = new RegExp(String.raw`\b(?:${WEEKDAY}|weekend)s\b`, "gi");

export const isLastWeekday = ({ phrase }: TimeRange): boolean => LAST_WEEKDAY.test(phrase);

export const isBareWeekday = ({ phrase }: TimeRange): boolean => BARE_WEEKDAY.test(phrase);

/** The days of "on Fridays" and "at weekends", counted from Monday, 1. Both ends are included. */
export const recurringWeekdays = (text: string): { first: number; last: number }[] =>
  [...text.matchAll(EVERY_WEEK)].map(([word]) => {
    const day = WEEKDAYS.findIndex((name) => word.toLowerCase().startsWith(name.toLowerCase())) + 1;
    return day ? { first: day, last: day } : { first: 6, last: 7 };
  });

/** A question without one of its time phrases, or the word that leads to it. */
export function withoutTime(question: string, phrase: string): string {
  const index = question.indexOf(phrase);
  if (index < 0) return question;
  const lead = question.slice(0, index).replace(/\b(?:back )?(?:in|on|at|during|as of|over|throughout) $/i, "");
  return (lead + question.slice(index + phrase.length)).replace(/^[, ]+| +(?=[ ?.,])/g, "");
}
