import { terms } from "../terms.js";
import { pronounsIn } from "./pronouns.js";

const GREETING = /^(?:hey|hi|hello|thanks|thank you|bye|talk to you|see you|check)\b/i;
/** A greeting reaches this many characters into its sentence. */
const GREETING_LENGTH = 12;
const LOCATES = /\b(?:in|at|to|on|from|near|under|by) (?:\w+ )?$/i;
const TIME_WORD = /\b(?:yesterday|today|last|next|ago|recently|lately|weekend|\w+days?)\b/i;

const EMPTY = new Set(
  terms(`lot lots thing stuff something everything anything everywhere somewhere one mine people way bit little big new old
  great good nice cool awesome amazing lovely wonderful fun special really pretty super tough hard looks feel much many`),
);

/** What some words of a sentence look like as an answer. `before` is the sentence up to them. */
export function analysePhrase(text: string, before: string) {
  const { listener, others, thing } = pronounsIn(text);
  return {
    /** It follows or opens with a preposition of place. */
    located: LOCATES.test(`${before}${text.split(" ")[0]} `),
    /** It leans on a pronoun, and so says little by itself. */
    vague: listener + others + thing > 0,
    /** It is all praise or generality, and could be said of anything. */
    empty: terms(text).every((term) => EMPTY.has(term)),
    time: TIME_WORD.test(text),
    greets: before.length < GREETING_LENGTH && GREETING.test(`${before}${text}`),
  };
}

/** The article that a text ends in, with its space, or "". */
export const closingArticle = (text: string): string => /\b(?:an?|the) $/i.exec(text)?.[0] ?? "";

export const opensWithArticle = (text: string): boolean => /^(?:an?|the) /i.test(text);

/** The items of "a, b and c". */
export const splitItems = (list: string): string[] => list.split(/,? and |, /);

export const joinItems = (items: readonly string[]): string =>
  items.some((item) => /,| and /.test(item)) ? items.join("; ") : new Intl.ListFormat("en-GB").format(items);

/** Whether an answer opens with a verdict, which no record need hold in so many words. */
export const isYesOrNo = (answer: string): boolean => /^\W*(?:yes|no|(?:un)?likely|probably)\b/i.test(answer);

/** The verdict of an answer that the local reasoner worded as "Yes: ..." or "No: ...". */
export const verdictIn = (answer: string): boolean | undefined =>
  /^(?:Yes|No): /.test(answer) ? answer.startsWith("Yes") : undefined;
