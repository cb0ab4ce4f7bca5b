import { DISTANCE_UNITS } from "../time/arithmetic.js";
import type { Standpoint } from "./tense.js";

/** How a question wants a date or a length of time to be chosen and given. */
export interface Timing {
  /** Which of several like events it means: "When did she last run?". */
  occasion?: "first" | "last";
  /** "When did she tell me?" asks when it was said, whatever time the sentence speaks of. */
  ofSaying: boolean;
  /** "Which month". */
  calendarUnit?: "weekday" | "month" | "year";
  /** "How many weeks". */
  distanceUnit?: (typeof DISTANCE_UNITS)[number];
  /** "How long ago". */
  ago: boolean;
  /** It asks for the next time that a birthday or an anniversary comes round. */
  yearly: boolean;
}

const OCCASION =
  /\b(?:(?<!\b(?:the|my|his|her|their|our|['’]s) )(?:first|last)(?! (?:week|month|year|night|\w+day))|the (?:first|last) time|most recently)\b/;
const OF_SAYING =
  /\b(?:(?:say|tell|mention|discuss|announce)\b(?! (?:\w+ )?(?:i|we|he|she|they|it|that)\b)|(?:talk|speak|chat|ask) about|bring up|(?:mentioned|discussed)\W*$)/;
const CALENDAR_UNITS = {
  weekday: /\b(?:what|which) (?:day of the week|weekday)\b/,
  month: /\b(?:what|which) month\b/,
  year: /\b(?:what|which) year\b/,
};
const YEARLY = /^(?!.*\bsince\b).*\b(?:birthday|anniversary)\W*$/;

/** `asking` is the sentence that asks, folded. */
export function timingOf(asking: string, { looksBack }: Standpoint): Timing {
  const occasion = OCCASION.exec(asking)?.[0];
  return {
    occasion: occasion === undefined ? undefined : occasion.includes("first") ? "first" : "last",
    ofSaying: OF_SAYING.test(asking),
    calendarUnit: (["weekday", "month", "year"] as const).find((unit) => CALENDAR_UNITS[unit].test(asking)),
    distanceUnit: DISTANCE_UNITS.find((unit) => asking.includes(`how many ${unit}s`)),
    ago: /\b(?:ago|back)\b/.test(asking),
    yearly: !looksBack && YEARLY.test(asking),
  };
}
