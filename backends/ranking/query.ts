import { findPeople, type People } from "../../core/english/people.js";
import type { Wanted } from "../../core/english/question.js";
import { wordingOf } from "../../core/english/question.js";
import type { TimeRange } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { isRelative } from "../../core/time/phrases.js";
import { questionTimes } from "../../core/time/resolve.js";

/** A query, taken apart. */
export interface Query extends People {
  /** The topic without its dates, which say nothing of what was said. */
  gist: string;
  /** The topic's distinct terms, in order. */
  terms: string[];
  times: TimeRange[];
  wants?: Wanted;
}

/** Any two would do. */
const [EARLY_DAY, LATE_DAY] = ["2001-02-03T12:00:00.000Z", "2098-09-10T12:00:00.000Z"];

/** Without `now`, only the dates that mean the same on any day count. */
function timesIn(text: string, timeZone: string, now?: string): TimeRange[] {
  if (now) return questionTimes(text, { now, timeZone });
  const early = questionTimes(text, { now: EARLY_DAY, timeZone });
  const late = early.length > 0 ? questionTimes(text, { now: LATE_DAY, timeZone }) : [];
  return early.filter(({ from, to }) => late.some((other) => other.from === from && other.to === to));
}

/** Leaves the text whole if nothing else is in it. */
function without(times: readonly TimeRange[], text: string): string {
  const rest = times.reduce((left, { phrase }) => left.replace(phrase, ""), text);
  return terms(rest).length > 0 ? rest : text;
}

export function readQuery(text: string, speakers: readonly string[], timeZone: string, now?: string): Query {
  const people = findPeople(text, speakers);
  const times = timesIn(text, timeZone, now);
  // In a turn, "last week" names another time than it does in the query.
  const relative = times.filter(isRelative);
  return {
    ...people,
    gist: without(times, people.topic),
    terms: [...new Set(terms(without(relative, people.topic)))],
    times,
    wants: wordingOf(text).wants,
  };
}
