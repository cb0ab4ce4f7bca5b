import { terms } from "../terms.js";
import { namesIn } from "./names.js";
import { speaksOfNaming } from "./sentence.js";

/** A word of a question: where it ends, and its terms. A function word has none. */
interface Word {
  end: number;
  keys: string[];
}

/** Words of a question that describe somebody or something without naming it. */
export interface Description {
  start: number;
  /** "Noor", in "Noor's sister". */
  owner?: string;
  /** Terms that a naming sentence may leave out: "company", in "the company that Ana works for". */
  head: string[];
  /** The words after its opening that may belong to it. */
  words: Word[];
  /** Where it may end and still leave something asked about it, shortest first. */
  ends: Word[];
}

const NAME = String.raw`\p{Lu}\p{L}+(?: \p{Lu}\p{L}+)*`;
/** "Noor's ...", "my ...". */
const POSSESSIVE = new RegExp(String.raw`(?<owner>${NAME})['’]s? |\b(?:my|our) `, "gu");
/** "the man who ...", "the firm Ana ...". */
const RELATIVE = /\bthe (?<head>(?:\p{Ll}+ ){1,2}?)(?:(?<pronoun>who|that|which|where) |(?=\p{Lu}))/gu;
/** "the vet of Miso". */
const PARTITIVE = new RegExp(String.raw`\bthe (?<head>\p{Ll}+(?: \p{Ll}+)?) of ${NAME}(?!\p{L}|['’])`, "gu");
/** What follows one of these is a subject and then its verb. */
const AUXILIARY = /\b(?:do|does|did|has|have|had|will|would|can) $/i;
const AFTER_SUBJECT = /^(?:['’]s| do| have| be| been| get| go)\b/;
const STRANDED = /^ (?:for|at|to|with|from|in)\b(?! (?:an?|the)\b)/;
const LONGEST_ROLE = 2;
/** Longer questions are not of these shapes. */
const LONGEST_QUESTION = 400;

const wordsFrom = (question: string, from: number): Word[] =>
  [...question.slice(from).matchAll(/[\p{L}\p{N}-]+/gu)].map(({ 0: word, index }) => ({
    end: from + index + word.length,
    keys: word === "s" ? [] : terms(word),
  }));

function possessives(question: string): Description[] {
  return [...question.matchAll(POSSESSIVE)].flatMap(({ 0: opening, index, groups }) => {
    const owner = groups?.owner && namesIn(`of ${groups.owner}`)[0]?.text;
    if (groups?.owner && !owner) return [];
    const start = owner ? question.indexOf(owner, index) : index;
    const following = wordsFrom(question, index + opening.length);
    const stop = following.findIndex(({ keys }) => keys.length === 0);
    const words = stop < 0 ? following : following.slice(0, stop);
    // In "What is Noor's favourite film?" the whole phrase is the thing asked for.
    const isAsked = stop < 0 && !AUXILIARY.test(question.slice(0, start));
    // The last word is what is being asked ("afraid", "drive"), unless a verb or a possessive comes after it.
    const isWhole = AFTER_SUBJECT.test(question.slice(words.at(-1)?.end));
    const ends = isAsked ? [] : (isWhole ? words : words.slice(0, -1)).slice(0, LONGEST_ROLE);
    return { start, owner, head: [], words, ends };
  });
}

function relatives(question: string): Description[] {
  return [...question.matchAll(RELATIVE)].map(({ 0: opening, index, groups }) => {
    // A clause takes its stranded preposition with it: "the school that Ida goes to".
    const words = wordsFrom(question, index + opening.length)
      .filter(({ keys }) => keys.length > 0)
      .map(({ end, keys }) => ({ keys, end: end + (STRANDED.exec(question.slice(end))?.[0].length ?? 0) }));
    // The last word is what is being asked. With no pronoun, only a record's wording can show that this is a clause.
    return { start: index, head: terms(groups?.head ?? ""), words, ends: groups?.pronoun ? words.slice(0, -1) : [] };
  });
}

const partitives = (question: string): Description[] =>
  [...question.matchAll(PARTITIVE)].map(({ 0: phrase, index, groups }) => {
    const [end, head] = [index + phrase.length, terms(groups?.head ?? "")];
    return { start: index, head, words: [], ends: terms(question.slice(end)).length > 0 ? [{ end, keys: head }] : [] };
  });

/** The descriptions in a question, from left to right. */
export function descriptionsIn(question: string): Description[] {
  if (question.length > LONGEST_QUESTION) return [];
  return [...possessives(question), ...relatives(question), ...partitives(question)].sort((a, b) => a.start - b.start);
}

/** The descriptions that a question asks something further about than their name, the innermost first. */
export const descriptionsAskedAbout = (question: string): Description[] =>
  speaksOfNaming(question)
    ? []
    : descriptionsIn(question)
        .filter(({ ends }) => ends.length > 0)
        .reverse();

/** Where a description ends, if this sentence is the one that names it: at the last word that the two share. */
export function endOf({ start, ends }: Description, sentence: string): number {
  const said = new Set(terms(sentence));
  return (ends.findLast(({ keys }) => keys.every((key) => said.has(key))) ?? ends.at(-1))?.end ?? start;
}

/** "Where is my sister?" and "What does my sister do?" ask for more than a name, with no keyword to show it. */
export const asksPlaceOrWork = (question: string): boolean => /\bdo(?:es)?\b.*\bdo\b|^where\b/i.test(question);

/** The terms by which a question asks for a name. */
export const NAMING_TERMS = terms("name called");

const EQUATES =
  /^[\s,:(–—-]*(?:(?:is|was|['’]s|name|named|called|a|an|the|my|our|new|her|his|its|\p{Lu}\p{L}+['’]s)[\s,]+)*$/iu;

/** Whether the words between a description and a name make them one: "my sister Imke", "Imke is my sister". */
export const equates = (between: string): boolean => EQUATES.test(between);

/** Whether a name is bound to come next. */
export const introducesName = (before: string): boolean => /\b(?:name is|name['’]s|called|named) $/.test(before);
