import { sentences } from "../../../core/english/sentences.js";
import { type MemoryRecord, speakersOf } from "../../../core/record.js";
import type { Citation } from "../../../core/result.js";
import { terms } from "../../../core/terms.js";
import type { Clock } from "../../../core/time/resolve.js";
import { analyse } from "./question.js";
import { namesIn } from "./words.js";

/** One step of a chain: memory gave a name to something that the question only describes. */
export interface Hop {
  /** "Noor's sister". */
  description: string;
  /** "Imke". */
  name: string;
  citation: Citation;
  /** The question with the name in place of the description. */
  question: string;
}

export const MAX_HOPS = 3;

/** Where a description can start: at a possessor, or at "the" and a noun that a clause goes on to describe. */
const OPENINGS =
  /(?<owner>(?:\p{Lu}\p{L}+ )*\p{Lu}\p{L}+)['’]s? |\b(?:my|our) |\bthe (?<head>(?:\p{Ll}+ ){1,2})(?:(?:who|that|which|where) |(?=\p{Lu}))/gu;
/** A sentence that goes on about the subject of the one before. */
const CONTINUES = /^(?:Her|His|She|He|It|Its|They|Their)\b/;
const ASKS_FOR_NAME = new Set(terms("name called"));

interface Description {
  start: number;
  owner?: string;
  /** Words that the naming sentence may leave out: "company", in "the company that Ana works for". */
  head: string[];
  /** The words after the opening, each with where it ends. */
  rest: { end: number; keys: string[] }[];
}

function descriptionsIn(question: string): Description[] {
  return [...question.matchAll(OPENINGS)].map(({ 0: opening, index, groups }) => {
    const from = index + opening.length;
    const rest = [...question.slice(from).matchAll(/[\p{L}\p{N}-]+/gu)].map((word) => ({
      end: from + word.index + word[0].length,
      keys: terms(word[0]),
    }));
    // A possessive ends at the first function word; a clause runs on through them.
    const stop = groups?.head ? -1 : rest.findIndex(({ keys }) => keys.length === 0);
    const owner = groups?.owner && namesIn(`of ${groups.owner}`)[0]?.text;
    return { start: index, owner, head: terms(groups?.head ?? ""), rest: stop < 0 ? rest : rest.slice(0, stop) };
  });
}

/** The longest description that one sentence both repeats and puts a new name to. */
export function findHop(text: string, records: readonly MemoryRecord[], clock: Clock): Hop | undefined {
  const descriptions = descriptionsIn(text);
  if (descriptions.length === 0) return undefined;
  const speakers = speakersOf(records);
  const question = analyse(text, clock, speakers);
  const known = new Set(terms(`${text} ${speakers.join(" ")}`));
  let best: (Hop & { strength: number }) | undefined;

  for (const record of records) {
    const { speaker = "" } = record;
    const spokenBySubject = !speaker || question.subjects.length === 0 || question.subjects.includes(speaker);
    for (const [index, sentence] of sentences(record.text).entries()) {
      if (sentence.text.endsWith("?")) continue;
      const next = sentences(record.text.slice(sentence.end, sentence.end + 300))[0];
      const runsOn = next && CONTINUES.test(next.text) && /\b(?:name|called)\b/.test(next.text);
      const quote = record.text.slice(sentence.start, sentence.end + (runsOn ? next.end : 0));
      const said = new Set(terms(quote));
      const mine = spokenBySubject && /\b(?:I|my|me|our|we)\b/i.test(quote);
      if (mine) for (const key of terms(speaker)) said.add(key);

      for (const { start, owner, head, rest } of descriptions) {
        if (owner ? !terms(owner).every((key) => said.has(key)) : head.length === 0 && !mine) continue;
        const differs = rest.findIndex(({ keys }) => !keys.every((key) => said.has(key)));
        const matched = rest.slice(0, differs < 0 ? undefined : differs).filter(({ keys }) => keys.length > 0);
        const keys = matched.flatMap((word) => word.keys).filter((key) => question.topic.includes(key));
        const end = matched.at(-1)?.end;
        if (end === undefined || keys.length === 0) continue;
        // With nothing asked beyond the description, or all of it told right here, this is the answer and no hop.
        const beyond = question.topic.filter((key) => !said.has(key) && !head.includes(key));
        if (!/\bdo(?:es)?\b.*\bdo\b|^where\b/i.test(text) && beyond.length === 0) continue;
        if (beyond.some((key) => ASKS_FOR_NAME.has(key))) continue;
        const name = nameBeside(quote, keys, known, head.length > 0);
        const strength = keys.length + head.filter((key) => said.has(key)).length / 2 - index / 100;
        if (!name || strength <= (best?.strength ?? 0)) continue;
        const after = text
          .slice(end)
          .replace(head.length > 0 ? /^ (?:for|at|to|with|from|in)\b(?! a\b| the\b)/ : /^$/, "");
        const rewritten = text.slice(0, start) + name + after;
        best = {
          description: text.slice(start, text.length - after.length),
          name,
          citation: { id: record.id, quote },
          question: rewritten,
          strength,
        };
      }
    }
  }
  if (!best) return undefined;
  const { strength: _, ...hop } = best;
  return hop;
}

/** A name that stands for the thing described, and is not merely near it: "my sister Imke", "Imke is my sister". */
const EQUATES =
  /^[\s,:(–—-]*(?:(?:is|was|['’]s|name|named|called|a|an|the|my|our|new|her|his|its|\p{Lu}\p{L}+['’]s)[\s,]+)*$/iu;

function nameBeside(quote: string, keys: readonly string[], known: ReadonlySet<string>, loosely: boolean) {
  const anchors = [...quote.matchAll(/[\p{L}\p{N}-]+/gu)].filter(([word]) =>
    terms(word).some((key) => keys.includes(key)),
  );
  const names = namesIn(quote).filter(({ text }) => !terms(text).some((key) => known.has(key)));
  return names.find(({ text, start }) => {
    const between = anchors.map(({ 0: word, index }) =>
      index < start ? quote.slice(index + word.length, start) : quote.slice(start + text.length, index),
    );
    return (
      loosely ||
      /\b(?:name is|name['’]s|called|named) $/.test(quote.slice(0, start)) ||
      between.some((words) => EQUATES.test(words))
    );
  })?.text;
}

/** The records that speak of a hop's name. */
export function mentioning({ name }: Hop, records: readonly MemoryRecord[]): MemoryRecord[] {
  const key = terms(name).at(-1) ?? "";
  return records.filter(({ text }) => terms(text).includes(key));
}
