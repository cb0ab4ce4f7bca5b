/** The words in which people tell of a fact that changed, and ask for one side of the change. */
const NOW = "now|nowadays|these days|currently|at (?:the moment|present)";
const ENDED = "no longer|any ?more|stopped|quit|gave up";
const REPLACED = "moved|switched|changed|instead|updated?|up to|new|joined|relocated";
const EARLIER =
  "used? to|before|previous(?:ly)?|former(?:ly)?|earlier|original(?:ly)?|first(?! name)|back then|ever|(?<!how |years? )old|history|chang(?:e|ed|es)";

const anyOf = (list: string, flags = "i") => new RegExp(String.raw`\b(?:${list})\b`, flags);

const ANNOUNCES = anyOf(`${NOW}|${ENDED}|${REPLACED}`);
const ASKS_CURRENT = anyOf(`${NOW}|current|latest|still`);
const ASKS_EARLIER = anyOf(EARLIER);
const NEGATION = anyOf(String.raw`${ENDED}|not|never|cannot|\w+n['’]t`, "gi");

export const announcesChange = (sentence: string): boolean => ANNOUNCES.test(sentence);

/** Which value of a changing fact a question's words ask for, whatever its tense. */
export const valueAsked = (question: string): "earlier" | "current" | undefined =>
  ASKS_EARLIER.test(question) ? "earlier" : ASKS_CURRENT.test(question) ? "current" : undefined;

/** A statement without the words that deny or end it: "Ana no longer eats meat" leaves "Ana  eats meat". */
export const withoutNegation = (statement: string): string => statement.replace(NEGATION, "");
