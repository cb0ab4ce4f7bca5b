/** Two sentences can share a frame and differ in what fills it: "the piano cost" and "the guitar cost". */

import { terms, words } from "../terms.js";
import { anyOf } from "./pattern.js";
import { relationsIn, sameRelation } from "./relations.js";

const WORD = /[\p{L}\p{N}\p{Sc}]+/gu;
const LONGEST_SENTENCE = 500;

/** The words that a later sentence puts in the place of `value`, if it is otherwise the earlier one word for word. */
export function restatedValue(earlier: string, value: string, later: string): string | undefined {
  const start = earlier.indexOf(value);
  if (start < 0 || later.length > LONGEST_SENTENCE) return undefined;
  const [old, fresh] = [[...earlier.matchAll(WORD)], [...later.matchAll(WORD)]];
  const agrees = (place: number) => old.at(place)?.[0].toLowerCase() === fresh.at(place)?.[0].toLowerCase();
  const opening = old.filter(({ index }) => index < start).length;
  const closing = old.filter(({ index }) => index >= start + value.length).length;
  // The reader may have taken only a part of the value, so the frame may stop short of it by a few names.
  let [before, after] = [0, 0];
  while (before < opening && agrees(before)) before++;
  while (after < closing && agrees(-1 - after)) after++;
  const unmatched = [...old.slice(before, opening), ...old.slice(old.length - closing, old.length - after)];
  // What is left of "I'm" or "it's" frames nothing.
  const frame = [...old.slice(0, before), ...old.slice(old.length - after)]
    .filter(({ index }) => !/['’]/.test(earlier.charAt(index - 1)))
    .join(" ");
  const filling = fresh.slice(before, fresh.length - after);
  const [first, last] = [filling[0], filling.at(-1)];
  const slack =
    before === opening && after === 0 && opening > 3 ? unmatched : unmatched.filter(([word]) => /^an?$/i.test(word));
  if (!first || !last || unmatched.length > slack.length || terms(frame).length === 0) return undefined;
  const text = later.slice(first.index, last.index + last[0].length);
  return words(text).join() === words(value).join() ? undefined : text;
}

const MANY_VALUED =
  anyOf(`(?:i|we|he|she|they)(?: \\w+ly)? (?:likes?|loves?|enjoys?|hates?|have|has|owns?|takes?|plays?|speaks?|knows?|
  eats?|needs?|wants?)|allergic`);

/** Whether a sentence says what can be true of several things at once: liking one does not end liking another. */
export const allowsSeveral = (sentence: string): boolean => MANY_VALUED.test(sentence);

const NTH = /\b(?:my|his|her|their|our|['’]s) (first|second|third|fourth|fifth|sixth)\b/i;
const DETERMINER = /^(?:the|my|our|an?|his|her|their)$/;
const contentOf = (text: string) =>
  words(text)
    .filter((word) => !DETERMINER.test(word))
    .map((word) => terms(word)[0]);

const COMPOUND_SUBJECT =
  /(?:\b(?:[Tt]he|[Mm]y|[Oo]ur)|['’]s) (\p{Ll}+) (\p{Ll}+)(?<!ly|ed) (?:is|was|are|were|costs?)\b/gu;
/** "My flight time" is still about the flight. */
const ASPECT =
  anyOf(`time|date|day|deadline|price|cost|fee|bill|payment|total|amount|budget|name|number|code|colou?r|size|type|model|
  brand|make|address|location|today|tomorrow|tonight|yesterday|now|still|back|right|alone|though`);

export const isAspect = (word: string): boolean => ASPECT.test(word);

/** Whether a sentence is about something that is only named after a question's thing: "my bike helmet", for "my bike". */
function extendsThing(question: string, sentence: string): boolean {
  const [asked, said] = [terms(question), terms(sentence)];
  return [...sentence.matchAll(COMPOUND_SUBJECT)].some(([, first = "", second = ""]) => {
    const [[thing], [other]] = [terms(first), terms(second)];
    // A name in lower case follows a relation.
    if (!thing || !other || asked.includes(other) || isAspect(second) || relationsIn(first).length > 0) return false;
    const [phrase, next = ""] =
      new RegExp(String.raw`(?:\b(?:the|my|our)|['’]s) ${first}\b( \p{L}+)?`, "iu").exec(question) ?? [];
    // The question's own phrase ends there, unless the next word is a noun. After "did", it is the verb.
    const isWhole = terms(next).length === 0 || /\bd(?:o|oes|id)\b/i.test(question);
    return phrase !== undefined && isWhole && said.indexOf(thing) === said.lastIndexOf(thing);
  });
}

/** Each of these has a place for its answer, and one is no evidence of another. */
const TIES_TO_A_PLACE = [
  "lives?|lived|living",
  "works?|worked|working|job",
  "stud(?:y|ies|ied|ying)",
  "born",
  "gr[eo]ws? up",
].map((tie) => anyOf(tie));

function swapsTie(question: string, sentence: string): boolean {
  const asked = /\bwhere\b/i.test(question) ? TIES_TO_A_PLACE.filter((tie) => tie.test(question)) : [];
  return (
    asked.length > 0 && !asked.some((tie) => tie.test(sentence)) && TIES_TO_A_PLACE.some((tie) => tie.test(sentence))
  );
}

/** Whether a sentence is about something else beyond doubt, as opposed to about the same thing in other words. */
export const isPlainlyOther = (question: string, sentence: string): boolean =>
  extendsThing(question, sentence) || swapsTie(question, sentence);

/**
 * Whether a sentence has something else where a question has the thing that it is about: "my home phone" for "my work
 * phone". `context` holds the terms of all that was said around the sentence.
 */
export function swapsThing(question: string, sentence: string, context: ReadonlySet<string>): boolean {
  const things = [...question.matchAll(/(?:\b(?:the|my|our)|['’]s)((?: [\p{L}-]+){1,2})/giu)].flatMap(
    ([, phrase = ""]) => {
      const [first, second] = contentOf(phrase.replace(/ (?:\w+ed|due)$/i, ""));
      return first ? [first, second] : [];
    },
  );
  const [asked, said] = [contentOf(question), contentOf(sentence)];
  const [nth, other] = [question, sentence].map((text) => NTH.exec(text)?.[1]?.toLowerCase());
  if (isPlainlyOther(question, sentence)) return true;
  if (nth && other && !words(sentence).includes(nth)) return true;
  // "Mum" is no other thing than "mother".
  const alike = relationsIn(question).filter((one) => relationsIn(sentence).some((other) => sameRelation(one, other)));
  const people = terms(alike.join(" "));
  return asked.some((thing, place) => {
    if (!thing || !things.includes(thing) || context.has(thing) || people.includes(thing)) return false;
    return [-1, 1].some((side) => {
      const neighbour = asked[place + side];
      const rival = neighbour && said.includes(neighbour) ? said[said.indexOf(neighbour) - side] : undefined;
      return rival !== undefined && !asked.includes(rival) && !/\d/.test(rival);
    });
  });
}
