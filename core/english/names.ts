import { terms } from "../terms.js";
import { sentences } from "./sentences.js";

export interface Name {
  text: string;
  start: number;
}

const CAPITALISED = /\p{Lu}[\p{L}\p{N}]+(?:(?:[ -]|(?<=\b[DM]r|Mrs|Ms|St)\. | (?:of|de|van) )\p{Lu}[\p{L}\p{N}]+)*/gu;
const CALENDAR =
  /^(?:(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day|January|February|March|April|May|June|July|August|September|October|November|December)s?$/;
/** Any word is capitalised at the start of a sentence. These continuations show that it is a name. */
const NAMED_BY = /^(?:['’]s\b|,? (?:is|was|has|and I)\b|, my\b)/;

/** The proper names in a text, judged by their capitals. */
export function namesIn(source: string): Name[] {
  return sentences(source).flatMap((sentence) =>
    [...sentence.text.matchAll(CAPITALISED)].flatMap(({ 0: run, index }) => {
      const [first = ""] = run.split(" ");
      const opens = !/[\p{L}\p{N}]/u.test(sentence.text.slice(0, index));
      const common = opens && (terms(first).length === 0 || !NAMED_BY.test(sentence.text.slice(index + run.length)));
      const text = common ? run.slice(first.length).replace(/^\P{Lu}+/u, "") : run;
      if (terms(text).length === 0 || CALENDAR.test(text)) return [];
      return { text, start: sentence.start + index + run.length - text.length };
    }),
  );
}

/** A capital in mid-sentence, or an opening quotation mark. */
const SIGN_OF_NAME = /\p{Ll} \p{Lu}\p{Ll}|["“]\p{L}/u;

/** Whether a text seems to hold a name or a title. Search asks this of every turn, where `namesIn` is too slow. */
export const seemsToName = (text: string): boolean => SIGN_OF_NAME.test(text);

/** Whether a text has the first word of a name only with another after it: "Ilse Brandt", for "Ilse Roth". */
export function holdsNamesake(text: string, name: string): boolean {
  const [first, ...rest] = name.split(" ");
  const said: string[] = text.match(/[\p{L}\p{N}]+|[^\s\p{L}\p{N}]/gu) ?? [];
  const next = said.flatMap((word, place) => (word === first ? (said[place + 1] ?? "") : []));
  const isAnother = (word: string) => /^\p{Lu}\p{Ll}/u.test(word);
  return rest.length > 0 && next.length > 0 && next.every(isAnother) && !rest.some((word) => said.includes(word));
}
