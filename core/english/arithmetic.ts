/** Questions that ask for a sum or a difference of amounts that were stated. */
import { splitItems } from "./answer-phrase.js";
import { anyOf } from "./pattern.js";

export interface Arithmetic {
  /** A "change" is the difference between a fact's earlier and latest values. */
  operation: "sum" | "difference" | "change";
  /** The words for each amount. A sum over things that the question does not list has none. */
  operands: string[];
}

const TOTAL = anyOf(
  "(?:in )?total(?: of)?|altogether|combined|in all(?! \\w)|(?<=(?:cost|pay|paid|spend|come to|weigh)\\b.*)together|between them|sum of|add up to|all up",
  "gi",
);
const COMPARATIVE = "more|less|fewer|extra|\\w+er";
const DIFFERENCES = [
  /\bdifference\b.*?\bbetween (?<a>.+?) and (?<b>.+)/i,
  new RegExp(String.raw`^how (?:much|many) (?:${COMPARATIVE})\b(?<a>.+?) (?:than|compared (?:to|with)) (?<b>.+)`, "i"),
  /^how much (?<a>.+?) (?:is |was )?left (?:over )?after (?<b>.+)/i,
];
const CHANGE =
  /^(?:by )?how (?:much|many)\b.*\b(?:(?:go|gone|went) (?:up|down)|increased?|decreased?|rise|risen|drop(?:ped)?|changed?|gr[oe]wn?)\b/i;
const SPENT_ON_BOTH = /^how much did \w+ (?:spend on|pay for) (?:the|my) .+ and (?:the|my) /i;
const FRAME = anyOf(
  `how (?:much|many)|what|is|was|are|were|did|do|does|have|has|will|i|we|me|us|spend|spent|pay|paid|costs?|price|amount|money|come to|on|for|of|both|the|my|its`,
  "gi",
);
const LONGEST_QUESTION = 300;

const bare = (words: string) => words.replace(FRAME, " ").replace(/\s+/g, " ").trim();

export function arithmeticIn(question: string): Arithmetic | undefined {
  const text = question.trim().replace(/[?.!]+$/, "");
  if (
    text.length > LONGEST_QUESTION ||
    !/^(?:by )?(?:how (?:much|many|far|long)|what|total|combined|sum)\b/i.test(text)
  )
    return undefined;
  for (const pattern of DIFFERENCES) {
    const { a, b } = pattern.exec(text)?.groups ?? {};
    if (!a || !b) continue;
    const sinceThen = /^(?:before|previously|(?:it|i|we) (?:was|did|used to)\b.*)$/i.test(b);
    return sinceThen
      ? { operation: "change", operands: [bare(a)] }
      : { operation: "difference", operands: [a, b].map((side) => bare(side) || side.trim()) };
  }
  if (CHANGE.test(text))
    return {
      operation: "change",
      operands: [bare(text.replace(/ (?:(?:go|gone|went) (?:up|down)|\w+)(?: by)?$/, "").replace(/^by /i, ""))],
    };
  const untotalled = text.replace(TOTAL, "");
  if (untotalled === text && !SPENT_ON_BOTH.test(text)) return undefined;
  const operands = splitItems(untotalled.replace(/ plus /g, " and "))
    .map(bare)
    .filter(Boolean);
  return { operation: "sum", operands: operands.length > 1 ? operands : [] };
}

const PRICE = anyOf("costs?|prices?|pay|paid|money|fares?|fees?|how much(?: more| less)? did \\w+ spend");
const OTHER_MEASURE = anyOf("how (?:many|far|long)|time|percent\\w*|rates?");

/** Whether only amounts of money can go into a question's sum or difference. */
export const asksOfMoney = (question: string): boolean => PRICE.test(question) && !OTHER_MEASURE.test(question);

/** The words that go with one amount of several: "a sofa for €650", in "a sofa for €650 and a table for €220". */
export function wordsAround(sentence: string, amount: string): string {
  const parts = sentence.split(/[,;] (?!\p{Sc}|\d)| (?:and|plus|but) /u);
  return parts.find((part) => part.includes(amount)) ?? sentence;
}

const MEAN = anyOf("average|averaged|averaging|mean(?= \\w+ (?:of|for|per))", "i");
const OCCASIONS = /\bhow (?:often|many times)\b|\bnumber of times\b/i;
const RUNNING = anyOf(
  "so far|how (?:much|many)(?: \\w+){0,4} (?:have|has) (?!to)\\w+ \\w+|spending|outgoings|expenses",
  "i",
);
const OF_AMOUNT = anyOf("how (?:much|many|far)|what(?: \\w+){1,3} (?:spend|spent|pay|paid|earn|earned)", "i");
const SPENT_ON = /\b(?:spend|spent)\b/i;
const TARGET = anyOf("budgets?|goals?|targets?|limits?|allowances?|quotas?|on track|overspend\\w*", "i");
const YES_OR_NO = /^\W*(?:am|are|is|was|were|do|does|did|have|has|how (?:am|are|is|close|far))\b/i;

/** The figure over many occasions that a question asks for, or turns on. `inPeriod` is whether it names a time. */
export function figureAsked(question: string, inPeriod = false): "sum" | "average" | "count" | undefined {
  const text = question.slice(0, LONGEST_QUESTION);
  if (OCCASIONS.test(text)) return "count";
  if (MEAN.test(text)) return "average";
  const ofAmount = OF_AMOUNT.test(text) && (inPeriod || SPENT_ON.test(text));
  const ofTarget = YES_OR_NO.test(text) && TARGET.test(text);
  return text.search(TOTAL) >= 0 || RUNNING.test(text) || ofAmount || ofTarget ? "sum" : undefined;
}
