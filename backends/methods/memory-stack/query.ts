import { z } from "zod";
import { terms } from "../../../core/terms.js";
import { judgment } from "../../../models/judgment.js";
import { looksBack } from "../parts/times-asked.js";
import { contentWords, Written } from "../parts/turns.js";

const ASSISTANT =
  /\b(?:you|assistant)(?:['’]ve| have| had| has)? (?:\w+ly )?(?:suggest|recommend|advis|propos|mention|explain|say|said|tell|told|give|gave|write|wrote|list)|\b(?:your|assistant['’]s) (?:suggestion|recommendation|advice|answer)/i;
/** "Can you suggest a film?" asks for new advice, which what the user has said should shape. */
const REQUEST =
  /\b(?:can|could|would|will|do) you (?:please )?(?:suggest|recommend|advise|propose|mention|explain|say|tell|give|write|list)\b/gi;
const PREFERENCE = /\b(?:prefer\w*|favou?rites?|(?:dis)?likes?|loves?|hates?|enjoys?|taste|recommend|suggest)\b/i;
const UPDATE = /\b(?:now|nowadays|current(?:ly)?|latest|still|these days|at (?:the moment|present))\b/i;
const MULTI_SESSION =
  /\b(?:how (?:many|often)|in all|total|altogether|all (?:the|of)|every|each time|over time|both)\b/i;

export function classify(query: string) {
  return {
    assistant: ASSISTANT.test(query.replace(REQUEST, "")),
    preference: PREFERENCE.test(query),
    update: UPDATE.test(query) && !looksBack(query),
    multiSession: MULTI_SESSION.test(query),
  };
}
export type Flags = ReturnType<typeof classify>;

const PARAPHRASES = 3;

/** Everyday words that a question and its answer often differ by. */
const SYNONYMS = [
  "job work employer",
  "home live move",
  "like enjoy prefer",
  "dislike hate avoid",
  "buy purchase order",
  "suggest recommend advise",
  "trip travel visit",
  "study learn course",
  "start begin join",
  "stop quit leave",
  "cost price pay",
  "ill sick unwell",
].map((group) => group.split(" "));

const synonymsOf = (word: string): string[] => {
  const isWord = (other: string) => terms(other)[0] === terms(word)[0];
  return SYNONYMS.find((group) => group.some(isWord))?.filter((other) => !isWord(other)) ?? [];
};

/** The query's content words, as they are and with synonyms in their places. */
export function paraphrase(query: string): string[] {
  const content = contentWords(query);
  const versions = Array.from({ length: PARAPHRASES }, (_, version) =>
    content.map((word) => synonymsOf(word)[version - 1] ?? word).join(" "),
  );
  return [...new Set(versions)].filter(Boolean);
}

const LONG_QUERY = 6;

export const isComplex = (query: string): boolean => classify(query).multiSession || terms(query).length > LONG_QUERY;

export const rephraseQuery = judgment({
  name: "rephrase_query",
  input: z.object({ query: z.string() }),
  output: z.object({ phrasings: z.array(Written).max(PARAPHRASES) }),
  prompt: `Write up to ${PARAPHRASES} other phrasings of this search of someone's memory, in the words that a stored fact with the answer might use. If it has several parts, give each its own. Keep names, and invent no answer.`,
});
