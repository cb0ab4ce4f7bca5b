/** Finds the later sentences that go on about a value. Whether one changes it is for `replacements.ts` to say. */

import { isTentative, tellsOfChoice, tellsOutcome } from "../../../core/english/outcome.js";
import { isAssistant } from "../../../core/english/people.js";
import type { Analysis } from "../../../core/english/question.js";
import { announcesChange, beginsState, cuesIn, isSideRemark, tellsOfChange } from "../../../core/english/revision.js";
import { analyseSentence, isAside } from "../../../core/english/sentence.js";
import { sentences } from "../../../core/english/sentences.js";
import { sortOf, valuesIn } from "../../../core/english/values.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import { chronologically, type MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { dot } from "../../../core/vectors.js";
import type { Claim, Stated } from "../support/fault.js";
import { canRevise, comesRightAfter } from "../support/later.js";
import type { Reading } from "./reading.js";
import { isOfOtherSpeaker } from "./rival-thing.js";
import { bestFirst, weigh } from "./signals.js";
import { SEQUEL } from "./weights.js";

/** The later sentences that the embedder reads. */
const EMBEDDED = 8;
/** In characters. */
const LONGEST_SENTENCE = 500;

/** The terms that tell a value from others: not the question's, and of a figure, not its unit. */
export function keysOf({ topic }: Analysis, value: string): string[] {
  const own = terms(value).filter((term) => !topic.includes(term));
  const figures = own.filter((term) => /\d/.test(term));
  return figures.length > 0 && own.length - figures.length <= 1 ? figures : own;
}

/** How far some terms name a value. People shorten names, but half of a figure is another figure. */
export const naming = (keys: readonly string[], said: readonly string[]) => {
  const share = shareOf(keys, said);
  return keys.some((key) => /\d/.test(key)) ? Math.floor(share) : Math.sqrt(share);
};

/** The sentences said after a claim by anyone who could change it, each with what leads up to it in its turn. */
export function laterSentences({ record: home, quote }: Claim, records: readonly MemoryRecord[]) {
  const later = records.filter((record) => record === home || canRevise(record, home)).sort(chronologically);
  return later.flatMap((record) => {
    const from = record === home ? record.text.indexOf(quote) + quote.length : 0;
    return sentences(record.text).flatMap(({ text, start }, index, all) =>
      start >= from && text.length <= LONGEST_SENTENCE && !isAside(text)
        ? { record, quote: text, start, lead: all[index - 1]?.text ?? "" }
        : [],
    );
  });
}

/** The later sentences that seem to go on about a value, likeliest first. */
export async function sequelsOf(question: Analysis, old: Stated, { records, models }: Reading) {
  const [keys, sort] = [keysOf(question, old.text), sortOf(old.text, old.quote)];
  const setting = terms(old.quote).filter((term) => !keys.includes(term) && !question.topic.includes(term));
  const named = question.names.filter((name) => old.quote.includes(name));
  const isOfAnotherName = ({ text }: MemoryRecord, quote: string) =>
    named.length > 0 &&
    !named.some((name) => text.includes(name.split(" ").at(-1) ?? name)) &&
    !analyseSentence(quote).firstPerson;
  const isOpen = tellsOfChoice(old.quote) || isTentative(question, old.quote, old.text);
  const all = laterSentences(old, records).flatMap((sentence, place, { length }) => {
    const { record, quote, lead } = sentence;
    const [said, turn] = [terms(quote), terms(record === old.record ? quote : record.text)];
    const [cues, leading] = [cuesIn(quote), cuesIn(lead)];
    const next = comesRightAfter(record, old.record);
    const corrects = cues.corrects || leading.corrects;
    const settles = isOpen && record.speaker === old.record.speaker && tellsOutcome(quote);
    const holdsSort =
      sort !== "words" && valuesIn(quote).some((value) => value.sort === sort && !old.text.includes(value.text));
    if (isOfOtherSpeaker(old, sentence)) return [];
    if (isSideRemark(quote) || (!tellsOfChange(cues) && !next && !settles && isOfAnotherName(record, quote))) return [];
    // What happened stays as it was, unless it was told wrongly, or before it was settled.
    const retells = corrects || settles || (next && holdsSort) || (question.form === "when" && cues.replaces);
    if (question.tense === "past" && !retells) return [];
    const begins = beginsState(question.text, quote);
    const link = Math.max(
      Number(begins),
      naming(keys, [...said, ...(lead === old.quote ? [] : terms(lead))]),
      Math.sqrt(shareOf(question.topic, said)),
    );
    const changes = (begins || tellsOfChange(cues) || tellsOfChange(leading)) && !cues.passes && !cues.adds;
    const signals = {
      ...cues,
      begins,
      changes,
      link,
      linkedChange: changes ? link : 0,
      // The more that was said since, the less likely it is that any one sentence of it is the update.
      saidSince: Math.log(length),
      leadChanges: announcesChange(leading),
      leadNamesOld: lead !== old.quote && naming(keys, terms(lead)),
      namesOld: naming(keys, said),
      turnNamesOld: naming(keys, turn),
      topic: shareOf(question.topic, said),
      turnTopic: shareOf(question.topic, turn),
      setting: Math.min(3, setting.filter((term) => said.includes(term)).length) / 3,
      sameTurn: record === old.record,
      sameSession: record.session === old.record.session,
      next,
      nextCorrects: (next || record === old.record) && corrects,
      holdsSort,
      otherSpeaker: record.speaker !== old.record.speaker || isAssistant(record.speaker),
      rank: -Math.log(Math.max(2, records.indexOf(record)) / 2),
      recency: place / length,
    };
    // Any two prices are alike. With nothing to tie it to the old one and no word of change, a sum is another thing's.
    const isTied = changes || settles || next || link > 0 || signals.turnNamesOld > 0 || signals.turnTopic > 0;
    return isTied || sort !== "money" ? { ...sentence, settles, signals, score: weigh(signals, SEQUEL) } : [];
  });
  const likely = bestFirst(all).slice(0, EMBEDDED);
  if (likely.length === 0) return [];
  const [asked, earlier, ...vectors] =
    (await models.embed([question.voiced, old.quote, ...likely.map(({ quote }) => quote)])) ?? [];
  const measured = likely.map((sentence, index) => {
    const likeness = (other?: Float32Array) => (other && vectors[index] ? dot(other, vectors[index]) : 0);
    const signals = { ...sentence.signals, meaning: likeness(asked), kinship: likeness(earlier) };
    return { ...sentence, signals, score: weigh(signals, SEQUEL) };
  });
  return bestFirst(measured);
}

export type Sequel = Awaited<ReturnType<typeof sequelsOf>>[number];
