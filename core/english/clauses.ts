import { isPastVerb } from "../time/tense.js";
import { anyOf, source } from "./pattern.js";

/** A stretch of a sentence that says one thing. `text` is `sentence.slice(start, end)`. */
export interface Clause {
  text: string;
  start: number;
  end: number;
  /** It has no subject or verb of its own, as the later items of a list have none. */
  fragment: boolean;
}

const SUBJECT = source("(?:i|we|you|he|she|they|it)(?:'(?:m|ve|ll|d|re|s))?");
const FINITE = source(`(?:am|is|are|was|were|has|have|had|do|does|did|will|would|could|should)(?:n't)?|can(?:'t|not)?|
  won't|might`);
const ALWAYS_JOINS =
  "but|because|cos|cuz|although|though|whereas|while|unless|if|whether|which|who|now that|given that";
const BEFORE_SUBJECT = "and|so|since|when|until|after|before|as|then|or";
/** Without punctuation, only its word order shows where a question starts: "i have 12 hives which do i open". */
const INVERSION = String.raw`(?:what|how|where|which)(?: \w+)? (?:do|should|can|would) (?:i|we)|(?:can|could) you`;

const BREAK = new RegExp(
  [
    String.raw`[;()—–]|[,:](?!\d)|\s-\s|\.{3}|…`,
    String.raw`(?<!\b(?:what|even|as|a))\s(?=(?:${ALWAYS_JOINS}|${INVERSION})\s)`,
    String.raw`\s(?=(?:${BEFORE_SUBJECT}) (?:${SUBJECT}|now|then|never|(?:(?:my|our|his|her|the) )?(?:\w+ ){1,2}(?:${FINITE}))\s)`,
    String.raw`\s(?=(?:im|ive|s?hes)\s)`,
    String.raw`\s(?=and (?<verb>\w+)\s)`,
  ].join("|"),
  "giu",
);
const IS_FINITE = anyOf(FINITE);
const STANDS_ALONE = anyOf(`${SUBJECT}|${FINITE}|${ALWAYS_JOINS}|just|only|now|instead`);

/** Pasted text can run on for pages with no full stop. What lies past this is one clause. */
const LONGEST_SENTENCE = 2_000;

/** Splits a sentence at its punctuation and its conjunctions. */
export function clausesOf(sentence: string): Clause[] {
  const clauses: Clause[] = [];
  let start = 0;
  const cutAt = (end: number, next: number) => {
    const text = sentence.slice(start, end);
    const hasVerb = STANDS_ALONE.test(text) || (text.toLowerCase().match(/[a-z]+/g) ?? []).some(isPastVerb);
    if (text.trim()) clauses.push({ text, start, end, fragment: !hasVerb });
    start = next;
  };
  for (const { 0: mark, index, groups } of sentence.slice(0, LONGEST_SENTENCE).matchAll(BREAK)) {
    // "And" parts "sold it and bought another", and not "salt and pepper".
    const verb = groups?.verb?.toLowerCase();
    if (verb === undefined || isPastVerb(verb) || IS_FINITE.test(verb)) cutAt(index, index + mark.length);
  }
  cutAt(sentence.length, sentence.length);
  return clauses;
}

/** The clause that holds a place in the sentence, followed by those before it, nearest first. */
export function clausesUpTo(sentence: string, place: number): Clause[] {
  const all = clausesOf(sentence);
  const home = all.findIndex(({ end }) => end > place);
  return (home < 0 ? all : all.slice(0, home + 1)).reverse();
}
