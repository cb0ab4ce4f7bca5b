import { terms } from "../terms.js";
import { relationsLike } from "./relations.js";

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
  "dog puppy",
  "cat kitten",
].map((group) => group.split(" "));

export const synonymsOf = (word: string): string[] => {
  const isWord = (other: string) => terms(other)[0] === terms(word)[0];
  return SYNONYMS.find((group) => group.some(isWord))?.filter((other) => !isWord(other)) ?? [];
};

/** Some terms, with those of the other words for the same things and people. */
export const withAlike = (keys: readonly string[]): string[] =>
  keys.flatMap((key) => [key, ...terms(synonymsOf(key).join(" ")), ...relationsLike(key)]);
