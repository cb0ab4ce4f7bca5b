import { z } from "zod";
import { type Draft, derive } from "../../../core/derive.js";
import { distinct, idsOf, type MemoryRecord } from "../../../core/record.js";
import { terms, words } from "../../../core/terms.js";
import { formatInstant, formatRange } from "../../../core/time/format.js";
import type { View } from "./view.js";

/** A model sees this much of a turn. The rest is found by searching the turn itself. */
export const SHOWN_CHARACTERS = 12_000;

/** Records in a judgment's input. They were validated as they left the store. */
export const Records = z.custom<readonly Draft[]>(Array.isArray);

/** When a record was said, in milliseconds. */
export const timeOf = ({ at = "" }: Pick<Draft, "at">): number => Date.parse(at) || 0;

/** Text that a model writes into a record. */
export const Written = z.string().trim().min(1);

export const DATES_RULE = `Never write a relative time such as "yesterday": write the date given for it under "dates".`;

/** Turns or records for a prompt: numbered from `first`, with their relative times worked out by code. */
export const showNumbered = (records: readonly Draft[], first = 1) =>
  records.map(({ kind, speaker, text, at, timeZone = "UTC", happened = [] }, index) => {
    const dates = kind === "turn" ? happened.map((range) => [range.phrase, formatRange(range, timeZone)]) : [];
    return {
      n: first + index,
      said: at === undefined || at === records[index - 1]?.at ? undefined : formatInstant(at, timeZone),
      speaker: kind === "turn" ? speaker : undefined,
      text: text.slice(0, SHOWN_CHARACTERS),
      dates: dates.length > 0 ? Object.fromEntries(dates) : undefined,
    };
  });

/** Any other items for a prompt, numbered from 1. */
export const withNumbers = <Item extends object>(items: readonly Item[]) =>
  items.map((item, index) => ({ n: index + 1, ...item }));

/** The items that a model's numbers, counted from 1, name. */
export const numbered = <Item>(items: readonly Item[], numbers: readonly number[]): Item[] =>
  [...new Set(numbers)].flatMap((number) => items[number - 1] ?? []);

/** Names and numbers: capitalised words that do not open a sentence, and words with a digit. */
const PARTICULAR = /(?<=[^.!?\s]\s+["“‘(]?)\p{Lu}[\p{L}\p{N}]+|[\p{L}\p{N}]*\p{N}[\p{L}\p{N}]*/gu;

/** The names and numbers in a model's text that the turns which it cites, and the speakers' names, do not supply. */
export function borrowedIn(text: string, cited: readonly MemoryRecord[], shown = cited): string[] {
  const given = showNumbered(cited).map((turn) => `${turn.said} ${turn.text} ${Object.values(turn.dates ?? {})}`);
  const known = new Set(words([...given, ...shown.map(({ speaker }) => speaker ?? "")].join(" ")));
  return words(text.match(PARTICULAR)?.join(" ") ?? "").filter((word) => !known.has(word));
}

/**
 * The turns that a model's text rests on: those it cites, and any other it was shown that a name or number in the text
 * must have come from. A model often takes a name from an earlier turn and cites only the later.
 */
export function citedTurns(text: string, numbers: readonly number[], shown: readonly MemoryRecord[]): MemoryRecord[] {
  const cited = numbered(shown, numbers);
  const known = new Set<string>();
  const last = Math.max(0, ...numbers);
  const nearestFirst = [...shown.slice(0, last).reverse(), ...shown.slice(last)];
  for (const word of borrowedIn(text, cited, shown)) {
    const origin = known.has(word) ? undefined : nearestFirst.find((turn) => words(turn.text).includes(word));
    if (!origin) continue;
    cited.push(origin);
    for (const learnt of words(origin.text)) known.add(learnt);
  }
  return distinct(cited);
}

/**
 * An episode written from some of the turns shown. Its first source is the first turn that it tells of, which a timeline
 * places it by, and not an earlier one that only lent it a name.
 */
export function episodeFrom(text: string, numbers: readonly number[], shown: readonly MemoryRecord[]): Draft {
  const inOrder = numbers.toSorted((a, b) => a - b);
  const cited = citedTurns(text.replace("\n", ". "), inOrder, shown);
  return derive("episode", text, cited, { sources: idsOf(cited) });
}

/** Up to `count` turns of the session that came just before a unit, to show what its first lines refer to. */
export async function turnsBefore(view: View, [first]: readonly MemoryRecord[], count = 2): Promise<MemoryRecord[]> {
  if (!first?.sequence || first.session === undefined) return [];
  const sequence = { from: first.sequence - count, to: first.sequence };
  return view.scan({ kind: "turn", session: first.session, sequence });
}

/** How any episode is to be told, whichever judgment asks for it. */
export const EPISODE_RULES = `- Tell it in the third person and in order of time, with the speakers' own names, numbers and titles.
- Tell only what was said, and leave out greetings and praise.
- ${DATES_RULE}`;

/** The words that say what a text is about: no function words, and none of these names. */
export function contentWords(text: string, names: readonly string[] = []): string[] {
  const named = new Set(names.flatMap(words));
  return words(text).filter((word) => terms(word).length > 0 && !named.has(word));
}
