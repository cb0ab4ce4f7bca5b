import { terms } from "../../../core/terms.js";
import { namesIn } from "./words.js";

/** Words of a question that describe somebody or something without naming it. */
export interface Description {
  start: number;
  /** Where it may end, shortest first, each with the keywords that ending there adds. */
  ends: { end: number; keys: string[] }[];
  /** Its end if no record's wording settles that. */
  usual: number;
}

const NAME = String.raw`\p{Lu}\p{L}+(?: \p{Lu}\p{L}+)*`;
/** "Noor's ...", "my ...". */
const POSSESSIVE = new RegExp(String.raw`(?<owner>${NAME})['’]s? |\b(?:my|our) `, "gu");
/** "the man who ...". */
const RELATIVE = /\bthe (?:\p{Ll}+ ){1,2}(?:who|that|which|where) /gu;
/** "the vet of Miso". */
const PARTITIVE = new RegExp(String.raw`\bthe (?<head>\p{Ll}+(?: \p{Ll}+)?) of ${NAME}(?!\p{L}|['’])`, "gu");
/** What follows one of these is a subject and then its verb. */
const AUXILIARY = /\b(?:do|does|did|has|have|had|will|would|can) $/i;
const AFTER_SUBJECT = /^(?:['’]s| do| have| be| been| get| go)\b/;
const STRANDED = /^ (?:for|at|to|with|from|in)\b(?= \p{L}+\W*$)/u;
const ASKS_FOR_NAME = /\b(?:names?|named|called)\b/i;
const LONGEST_ROLE = 2;
/** Longer questions are not of these shapes. */
const LONGEST_QUESTION = 400;

const wordsFrom = (question: string, from: number) =>
  [...question.slice(from).matchAll(/[\p{L}\p{N}-]+/gu)].map(({ 0: word, index }) => ({
    end: from + index + word.length,
    keys: word === "s" ? [] : terms(word),
  }));

function possessives(question: string): Description[] {
  return [...question.matchAll(POSSESSIVE)].flatMap(({ 0: opening, index, groups }) => {
    const owner = groups?.owner && namesIn(`of ${groups.owner}`)[0]?.text;
    if (groups?.owner && !owner) return [];
    const start = owner ? question.indexOf(owner, index) : index;
    const words = wordsFrom(question, index + opening.length);
    const stop = words.findIndex(({ keys }) => keys.length === 0);
    // In "What is Noor's favourite film?" the whole phrase is the thing asked for, and no part of it is a bridge.
    if (stop < 0 && !AUXILIARY.test(question.slice(0, start))) return [];
    const run = stop < 0 ? words : words.slice(0, stop);
    // The run's last word is what is being asked ("afraid", "drive"), unless a verb or a possessive comes after it.
    const isWhole = AFTER_SUBJECT.test(question.slice(run.at(-1)?.end));
    const ends = (isWhole ? run : run.slice(0, -1)).slice(0, LONGEST_ROLE);
    const last = ends.at(-1);
    return last ? { start, ends, usual: last.end } : [];
  });
}

function relatives(question: string): Description[] {
  return [...question.matchAll(RELATIVE)].flatMap(({ 0: opening, index }) => {
    // The last word that means anything is what is being asked, so the clause ends before it.
    const ends = wordsFrom(question, index + opening.length)
      .filter(({ keys }) => keys.length > 0)
      .slice(0, -1)
      .map(({ end, keys }) => ({ keys, end: end + (STRANDED.exec(question.slice(end))?.[0].length ?? 0) }));
    const last = ends.at(-1);
    return last ? { start: index, ends, usual: last.end } : [];
  });
}

const partitives = (question: string): Description[] =>
  [...question.matchAll(PARTITIVE)].flatMap(({ 0: phrase, index, groups }) => {
    const end = index + phrase.length;
    const ends = [{ end, keys: terms(groups?.head ?? "") }];
    return terms(question.slice(end)).length > 0 ? { start: index, ends, usual: end } : [];
  });

/** The descriptions that a question asks something further about, the innermost first. */
export function descriptionsIn(question: string): Description[] {
  if (question.length > LONGEST_QUESTION || ASKS_FOR_NAME.test(question)) return [];
  const all = [...possessives(question), ...partitives(question), ...relatives(question)];
  return all.sort((a, b) => b.start - a.start);
}

/** Where a description ends, if this sentence is the one that names it: at the last word that the two share. */
export function endOf({ ends, usual }: Description, sentence: string): number {
  const said = new Set(terms(sentence));
  return ends.findLast(({ keys }) => keys.every((key) => said.has(key)))?.end ?? usual;
}
