import { sentences } from "../../../core/english/sentences.js";
import { terms } from "../../../core/terms.js";

export const NUMBER =
  /\d|\b(?:one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\w+teen|twenty|thirty|forty|fifty|sixty|seventy|eighty|ninety|hundred|thousand|dozen|once|twice|couple|few)\b/i;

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

/** The local models read English. Other text gets its supporting sentence, since a span of it would be broken. */
export function readsAsEnglish(text: string): boolean {
  const letters = text.match(/\p{L}/gu)?.length ?? 0;
  const latin = text.match(/\p{sc=Latin}/gu)?.length ?? 0;
  const english =
    /\b(?:the|is|are|was|were|what|which|who|whose|where|when|why|how|did|does|has|have|my|of|and|to|it|for|with|you)\b|\bI\b/i;
  return latin >= 0.8 * letters && english.test(text);
}
