import { terms, words } from "../terms.js";
import { cardinal, ordinal } from "../time/numbers.js";
import { tokenize } from "../time/tokens.js";

const DEFINITE =
  /\d|\b(?:two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|(?:thir|four|fif|six|seven|eigh|nine)teen|(?:twen|thir|for|fif|six|seven|eigh|nine)ty|twice|dozen|hundred|thousand)\b/i;
/** These count something where a number is expected, and seldom do elsewhere: "the red one", "once we left". */
const POSSIBLE = /\b(?:one|once|couple|few)\b/i;

export const holdsDefiniteNumber = (text: string): boolean => DEFINITE.test(text);

export const holdsNumber = (text: string): boolean => DEFINITE.test(text) || POSSIBLE.test(text);

/** The numbers that a text spells out, each read whole: "twenty-one" is 21. */
export function speltNumbers(text: string): number[] {
  const tokens = tokenize(text, 0, text.length);
  let readTo = 0;
  return tokens.flatMap(({ word }, place) => {
    if (word === "zero") return 0;
    const number = place < readTo || /^\d/.test(word) ? undefined : cardinal.read(tokens, place);
    readTo = number?.end ?? readTo;
    return number?.value ?? [];
  });
}

/** The numbers that a speaker gives to things of their own: 4, for "my fourth marathon" and the term "marathon". */
export function ordinalsOf(noun: string | undefined, text: string): number[] {
  const said = words(text);
  return said.flatMap((word, place) => {
    const count = /^(?:my|our)$/.test(said[place - 1] ?? "") && ordinal.read(tokenize(word, 0, word.length), 0)?.value;
    const counted = terms(said.slice(place + 1, place + 4).join(" ")).some((term) => term === noun);
    return count && counted ? count : [];
  });
}
