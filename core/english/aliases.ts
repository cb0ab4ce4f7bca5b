import { terms } from "../terms.js";
import { namesIn } from "./names.js";
import { analyseSentence } from "./sentence.js";
import { sentences } from "./sentences.js";

const NAMES_NEXT = /\b(?:called|named|name is|name['’]s)(?: (?:him|her|it))? ["“]?$/i;
const OWNED = /\b(?:my|our) ((?:[\p{L}-]+ )?[\p{L}-]+),? $/iu;

/**
 * The names that a text gives to a thing, of which `nouns` are the terms: "my dog Biscuit", or "We got a dog. He is
 * called Biscuit." Later talk uses the name alone.
 */
export function aliasesIn(text: string, nouns: readonly string[]): string[] {
  const speaksOfIt = (words = "") => terms(words).some((term) => nouns.includes(term));
  if (!speaksOfIt(text)) return [];
  return sentences(text).flatMap(({ text: sentence }, place, all) =>
    namesIn(sentence).flatMap(({ text: name, start }) => {
      const before = sentence.slice(Math.max(0, start - 80), start);
      if (!NAMES_NEXT.test(before)) return speaksOfIt(OWNED.exec(before)?.[1]?.split(" ").at(-1)) ? name : [];
      return speaksOfIt(before) || (analyseSentence(sentence).continues && speaksOfIt(all[place - 1]?.text))
        ? name
        : [];
    }),
  );
}
