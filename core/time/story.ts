/** A date may take its year, and a time of day its date, from what is told around it. */
import { anyYear, month } from "./calendar.js";
import { among, type Place } from "./grammar.js";
import { endsSentence } from "./tense.js";

/** Whether a phrase names a month, and nothing that says of which year. */
export function lacksYear({ tokens, at, end }: Place): boolean {
  const said = tokens.slice(at, end);
  const saysWhich = said.some(({ word }) => /\d{3}|^('\d\d|last|this|next|years?)$/.test(word));
  return !saysWhich && said.some((_, place) => month.read(said, place));
}

const joins = among("and|or|,|&");
/** Enough for "and 5 June, 2021" or ", 4 May and 5 June 2021". */
const LIST_REACH = 10;

/** The year that ends a list of dates: "on 3 May and 5 June 2021". */
export function sharedYear({ tokens, end }: Place): number | undefined {
  if (!joins(tokens[end]?.word ?? "")) return undefined;
  let named = false;
  for (let place = end; place < end + LIST_REACH; place++) {
    const word = tokens[place]?.word ?? "";
    if (/^\d{4}$/.test(word)) return named ? anyYear.read(tokens, place)?.value : undefined;
    if (month.read(tokens, place)) named = true;
    else if (!joins(word) && !/^(\d\d?(st|nd|rd|th)?|the|of)$/.test(word)) return undefined;
  }
  return undefined;
}

/** About three sentences. */
const STORY_REACH = 80;
const firstPerson = among("i|we|my|our|me");
const leadsYear = among("in|of|during|,");

export const isPersonal = ({ tokens, at, end }: Place): boolean =>
  tokens.slice(Math.max(0, at - STORY_REACH), end + LIST_REACH).some(({ word }) => firstPerson(word));

/**
 * The year in which a story is set: "The war ended in 1945. On 6 August…". People who speak of themselves jump between
 * years ("I was born in 1990. I ran on 3 May"), so for them it holds only to the end of its sentence.
 */
export function storyYear(hit: Place): number | undefined {
  const { tokens, at } = hit;
  const start = Math.max(0, at - STORY_REACH);
  const endsWithSentence = isPersonal(hit);
  for (let place = at - 1; place > start; place--) {
    if (endsWithSentence && endsSentence(tokens[place]?.word ?? "")) return undefined;
    const isLed = leadsYear(tokens[place - 1]?.word ?? "") || month.read(tokens, place - 1);
    const found = isLed && /^\d{4}$/.test(tokens[place]?.word ?? "") && anyYear.read(tokens, place);
    if (found) return found.value;
  }
  return undefined;
}

/** How many sentences end between two places, or `Infinity` if they lie far apart. */
export function sentencesBetween(one: Place, other: Place): number {
  if (one.tokens !== other.tokens) return Infinity;
  const between = one.tokens.slice(Math.min(one.end, other.end), Math.max(one.at, other.at));
  return between.filter(({ word }) => endsSentence(word)).length;
}
