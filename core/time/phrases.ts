/** What the words of a time phrase show, beyond the range that they name. */
import type { TimeRange } from "../record.js";
import { type Clock, questionTimes } from "./resolve.js";

/** The one range that a value names, if it names a range and nothing else. */
export function readDate(value: string, clock: Clock): TimeRange | undefined {
  for (const text of [value, `in ${value}`, `on ${value}`]) {
    const [{ index: _, ...range } = { index: 0 }] = questionTimes(text, clock);
    if ("phrase" in range && /^(?:in|on|the|\s)*$/i.test(text.replace(range.phrase, ""))) return range;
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
