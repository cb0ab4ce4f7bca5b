import {
  asksPlaceOrWork,
  descriptionsIn,
  equates,
  introducesName,
  NAMING_TERMS,
} from "../../../core/english/descriptions.js";
import { namesIn } from "../../../core/english/names.js";
import { isFirstPerson, pronounsIn } from "../../../core/english/pronouns.js";
import { analyse } from "../../../core/english/question.js";
import { analyseSentence } from "../../../core/english/sentence.js";
import { isQuestion, sentences } from "../../../core/english/sentences.js";
import { type MemoryRecord, speakersOf } from "../../../core/record.js";
import type { Citation } from "../../../core/result.js";
import { terms } from "../../../core/terms.js";
import type { Clock } from "../../../core/time/resolve.js";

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
      if (isQuestion(sentence.text)) continue;
      const next = sentences(record.text.slice(sentence.end, sentence.end + 300))[0];
      const following = next && analyseSentence(next.text);
      const runsOn = next && following?.continues && following.naming;
      const quote = record.text.slice(sentence.start, sentence.end + (runsOn ? next.end : 0));
      const said = new Set(terms(quote));
      const mine = spokenBySubject && isFirstPerson(pronounsIn(quote));
      if (mine) for (const key of terms(speaker)) said.add(key);

      for (const { start, owner, head, words } of descriptions) {
        if (owner ? !terms(owner).every((key) => said.has(key)) : head.length === 0 && !mine) continue;
        const differs = words.findIndex(({ keys }) => !keys.every((key) => said.has(key)));
        const matched = words.slice(0, differs < 0 ? undefined : differs);
        const keys = matched.flatMap((word) => word.keys).filter((key) => question.topic.includes(key));
        const end = matched.at(-1)?.end;
        if (end === undefined || keys.length === 0) continue;
        // With nothing asked beyond the description, or all of it told right here, this is the answer and no hop.
        const beyond = question.topic.filter((key) => !said.has(key) && !head.includes(key));
        if (!asksPlaceOrWork(text) && beyond.length === 0) continue;
        if (beyond.some((key) => NAMING_TERMS.includes(key))) continue;
        const name = nameBeside(quote, keys, known, head.length > 0);
        const strength = keys.length + head.filter((key) => said.has(key)).length / 2 - index / 100;
        if (!name || strength <= (best?.strength ?? 0)) continue;
        const rewritten = text.slice(0, start) + name + text.slice(end);
        best = {
          description: text.slice(start, end),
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

/** A new name that stands for the thing described, and is not merely near it. */
function nameBeside(quote: string, keys: readonly string[], known: ReadonlySet<string>, loosely: boolean) {
  const anchors = [...quote.matchAll(/[\p{L}\p{N}-]+/gu)].filter(([word]) =>
    terms(word).some((key) => keys.includes(key)),
  );
  const names = namesIn(quote).filter(({ text }) => !terms(text).some((key) => known.has(key)));
  return names.find(({ text, start }) => {
    const between = anchors.map(({ 0: word, index }) =>
      index < start ? quote.slice(index + word.length, start) : quote.slice(start + text.length, index),
    );
    return loosely || introducesName(quote.slice(0, start)) || between.some(equates);
  })?.text;
}

/** The records that speak of a hop's name. */
export function mentioning({ name }: Hop, records: readonly MemoryRecord[]): MemoryRecord[] {
  const key = terms(name).at(-1) ?? "";
  return records.filter(({ text }) => terms(text).includes(key));
}
