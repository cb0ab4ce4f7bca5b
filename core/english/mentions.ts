/** What a sentence speaks of, in words that another record could use too. */
import { terms } from "../terms.js";

export interface Mention {
  text: string;
  start: number;
  terms: string[];
  /** It is written as a name. One that is not may still be a name, typed in small letters. */
  named: boolean;
}

const CAPITAL = String.raw`\p{Lu}[\p{L}\p{M}\p{N}]*(?:['’](?!s\b|ll\b|ve\b|[dm]\b)\p{L}+)?`;
const JOINT = String.raw`[ -]|(?<=\b(?:[DM]r|Mrs|Ms|St|\p{Lu}))\. ?| (?:of|of the|the|de|da|del|du|van|von|der|bin|al|&)[ -]`;
const MENTION = new RegExp(
  String.raw`(?<![\p{L}\p{M}\p{N}'’])(?:(?<name>${CAPITAL}(?:(?:${JOINT})${CAPITAL})*)|\p{L}[\p{L}\p{M}\p{N}]{2,}(?!['’]t))`,
  "gu",
);
const CALENDAR =
  /^(?:(?:mon|tues|wednes|thurs|fri|satur|sun)day|january|february|march|april|may|june|july|august|september|october|november|december|today|yesterday|tomorrow|tonight)s?$/i;
const INTERJECTION =
  /^(?:yeah|yes|yep|nope|hey|hi|hello|oh|ok|okay|wow|well|thanks|sorry|anyway|let|btw|lol|haha|sounds|looks|seems|congrats)$/i;

/** Any word has a capital at the start of a sentence. One that goes on like this is the sentence's subject. */
const AS_SUBJECT =
  /^(?:['’]s\b|,? (?:my|our)\b| (?:\p{Ll}+ly |now |just |only |also )?(?:\p{Ll}+(?:s|ed|ght|ew|ove|ad|id|oke|ame)|and I|can|won|got|went|left|built|kept|met|sent|lent|lost|quit|ran|took|wrote|made|gave|will)\b| \()/u;
/** More content words in a row than this are a clause, and no one thing. */
const LONGEST_PHRASE = 3;

function wordsAndNames(sentence: string): Mention[] {
  return [...sentence.matchAll(MENTION)].flatMap(({ 0: run, index, groups }) => {
    const opens = !/[\p{L}\p{N}]/u.test(sentence.slice(0, index));
    const [first = ""] = run.split(" ");
    const isFiller = terms(first).length === 0 || INTERJECTION.test(first);
    const text = isFiller ? run.slice(first.length).replace(/^\P{Lu}+/u, "") : run;
    const keys = terms(text);
    if (keys.length === 0 || CALENDAR.test(text)) return [];
    const isOpener = opens && run === first && !AS_SUBJECT.test(sentence.slice(index + run.length));
    return {
      text,
      start: index + run.length - text.length,
      terms: keys,
      named: groups?.name !== undefined && !isOpener,
    };
  });
}

/** A sentence's names, its other content words, and after their last word the short phrases that those make. */
export function mentionsIn(sentence: string): Mention[] {
  const single = wordsAndNames(sentence);
  const adjoins = (place: number) => {
    const [before, word] = [single[place - 1], single[place]];
    return (
      before &&
      word &&
      !word.named &&
      before.start > 0 &&
      /^[ -]$/.test(sentence.slice(before.start + before.text.length, word.start))
    );
  };
  let from = 0;
  return single.flatMap((last, place) => {
    if (!adjoins(place)) from = place;
    if (from === place || adjoins(place + 1) || place - from >= LONGEST_PHRASE) return last;
    const { start } = single[from] as Mention;
    const text = sentence.slice(start, last.start + last.text.length);
    return [last, { text, start, terms: terms(text), named: false }];
  });
}

export const withoutTitle = (name: string): string =>
  name.replace(/^(?:Dr|Mr|Mrs|Ms|Prof|Professor|Aunt|Uncle)\.? /, "");

/** How a mention stands in its sentence: after a preposition ("by Ibsen"), or only to qualify a noun ("a Danish film"). */
export function standingOf(sentence: string, { start, text }: Pick<Mention, "start" | "text">) {
  const [before, after] = [sentence.slice(Math.max(0, start - 20), start), sentence.slice(start + text.length)];
  const next = /^ \p{Ll}+/u.exec(after)?.[0] ?? "";
  return {
    governed: /\b(?:by|in|of|to|at|from|for|with|is|was|called|named) (?:the )?$|, $/.test(before),
    qualifies:
      /\b(?:an?|the|former|\p{Ll}+(?:al|ed|ic)) $/u.test(before) && terms(next).length > 0 && !/(?:ed|s)$/.test(next),
  };
}
