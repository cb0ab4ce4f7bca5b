/** The sorts of value that can answer a question, where its words show that. */
import { anyOf } from "./pattern.js";
import type { Sort } from "./values.js";

const ending = (nouns: string) =>
  new RegExp(`${anyOf(nouns).source}(?: (?:of|for|at|in|on|per|is|was|do|does|did|are|am)\\b|\\W*$)`, "iu");

/** The first that matches decides. The first of its sorts is the likeliest. */
const WANTED: [RegExp, Sort[]][] = [
  [/\bwhat time\b/, ["clock", "number"]],
  [/\bhow much\b/, ["money", "number"]],
  [/\bhow (?:many|old|far|fast|big|tall|heavy)\b/, ["number"]],
  [/\b(?:who|whom|where|called|named)\b/, ["name"]],
  [ending("salary|rent|price|cost|budget|fees?|wage|income|balance|deposit"), ["money", "number"]],
  [ending("age|weight|height|dose|version|port|number|score|limit|timeout|rate"), ["number", "money", "clock"]],
  [ending("date|deadline|expiry|birthday|anniversary"), ["date", "weekday", "number"]],
  [ending("name|surname|title|brand|make|provider|company|employer|city|town|country"), ["name"]],
];

/** `asking` is the sentence that asks, folded. Only its opening says what is wanted: the rest may ask other things. */
export function sortsWanted(asking: string): Sort[] {
  const [opening = ""] = asking.split(/(?<=\w \w.*) (?=(?:who|where|when|that|i|we)\b)/);
  return WANTED.find(([pattern]) => pattern.test(opening))?.[1] ?? [];
}
