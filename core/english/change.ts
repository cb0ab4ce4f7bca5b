/** The words in which people ask for one side of a change. Those that tell of one are in `revision.ts`. */
import { anyOf } from "./pattern.js";
import { PRESENT } from "./revision.js";

const ASKS_CURRENT = anyOf(`${PRESENT}|current|latest|still`);
const ASKS_EARLIER =
  anyOf(`used? to|before|previous(?:ly)?|former(?:ly)?|earlier|original(?:ly)?|first(?! (?:name|language))|
  back (?:then|in)|ever|(?<!how |years? )old|history|chang(?:e|ed|es)`);
const NEGATION = anyOf(String.raw`no longer|any ?more|stopped|quit|gave up|not|never|cannot|\w+n['’]t`, "gi");

/** Which value of a changing fact a question's words ask for, whatever its tense. */
export const valueAsked = (question: string): "earlier" | "current" | undefined =>
  ASKS_EARLIER.test(question) ? "earlier" : ASKS_CURRENT.test(question) ? "current" : undefined;

/** A statement without the words that deny or end it: "Ana no longer eats meat" leaves "Ana  eats meat". */
export const withoutNegation = (statement: string): string => statement.replace(NEGATION, "");
