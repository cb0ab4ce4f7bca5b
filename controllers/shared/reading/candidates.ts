import { readsAsEnglish } from "../../../core/english/language.js";
import { namesIn } from "../../../core/english/names.js";
import { isAssistant, isRole } from "../../../core/english/people.js";
import { sentencesOf } from "../../../core/english/profile.js";
import type { Analysis } from "../../../core/english/question.js";
import { analyseSentence, type SentenceAnalysis } from "../../../core/english/sentence.js";
import { isQuestion, lastQuestion, type Sentence } from "../../../core/english/sentences.js";
import { valuesIn } from "../../../core/english/values.js";
import { overlaps } from "../../../core/filter.js";
import { type MemoryRecord, perRecord } from "../../../core/record.js";
import { fold, terms } from "../../../core/terms.js";
import { DAY_MS } from "../../../core/time/day.js";
import { type Clock, eventTimes } from "../../../core/time/resolve.js";
import { clockOf } from "../asked.js";
import type { Fault } from "../support/fault.js";
import type { Signals } from "./signals.js";
import type { SUPPORT } from "./weights.js";

/** A sentence that may answer the question. */
export interface Support {
  record: MemoryRecord;
  sentence: Sentence & SentenceAnalysis;
  /** What it follows on from: the sentence before it, or the question that it replies to. */
  lead: string;
  /** What its turn follows on from, or "". */
  opening: string;
  /** Why it does not bear out an answer, if it does not. Worked out for the shortlist only. */
  fault?: Fault;
  signals: Signals<keyof typeof SUPPORT>;
  score: number;
}

/** In characters. */
export const FEW_WORDS = 50;

/** The share of the topic that some text covers. A word that few of the records hold counts for more. */
function coverageOf(topic: readonly string[], records: readonly Set<string>[], english: boolean) {
  const weights = topic.map((term) => {
    const holders = records.filter((held) => held.has(term)).length;
    // In another language, a word that no record holds may well be a function word.
    return Math.log(1 + 25 / (1 + holders)) / (english || holders > 0 ? 1 : 2);
  });
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return (...texts: ReadonlySet<string>[]) =>
    topic.reduce(
      (sum, term, index) => sum + (texts.some((held) => held.has(term)) ? (weights[index] ?? 0) / total : 0),
      0,
    );
}

/** Whether a record was said in, or tells of, a time that the question names. Things are told up to a week late. */
function isTimely({ at, happened = [] }: MemoryRecord, { times }: Analysis): boolean {
  const told = at && {
    from: new Date(Date.parse(at) - 7 * DAY_MS).toISOString(),
    to: new Date(Date.parse(at) + DAY_MS).toISOString(),
  };
  return times.some((time) => [...happened, ...(told ? [told] : [])].some((range) => overlaps(range, time)));
}

/** Whether a sentence lacks the sort of thing that is asked for: a name, or a measure. */
function lacksAnswer({ asksName, form, sorts }: Analysis, { text, naming, measures }: Support["sentence"]): boolean {
  if (asksName) return !naming && namesIn(text).length === 0 && /\p{Lu}/u.test(text);
  return (form === "amount" || (form !== "count" && sorts.includes("number"))) && !measures;
}

const analysedIn = perRecord((record) =>
  sentencesOf(record).map((sentence) => ({
    ...sentence,
    ...analyseSentence(sentence.text),
    terms: new Set(sentence.terms),
    sorts: valuesIn(sentence.text).map(({ sort }) => sort),
  })),
);

/** Every sentence of the records, with the signals that need no model. */
export function candidates(question: Analysis, records: readonly MemoryRecord[], asked: Clock): Support[] {
  const held = new Map(
    records.map((record) => [record, new Set(sentencesOf(record).flatMap((sentence) => sentence.terms))]),
  );
  const coverage = coverageOf(question.topic, [...held.values()], readsAsEnglish(question.text));
  const standing = question.tense === "present" && !question.several;
  return records.flatMap((record, place) => {
    const { session, sequence = Number.NaN, speaker } = record;
    const before = records.find((other) => other.session === session && other.sequence === sequence - 1);
    const prompt = lastQuestion(before?.text ?? "") ?? "";
    // A few words mean little alone, and in a quick chat nobody types the question mark.
    const opening =
      prompt || (record.text.length < FEW_WORDS && before ? (sentencesOf(before).at(-1)?.text ?? "") : "");
    const turn = held.get(record) ?? new Set<string>();
    const exchange = (before && held.get(before)) ?? new Set<string>();
    const earlier = records.find((other) => other.session === session && other.sequence === sequence - 2);
    const analysed = analysedIn(record);
    const refersBack = analysed.some(({ pronouns }) => pronouns.individual > 0);
    const around = fold(`${speaker} ${refersBack ? earlier?.text : ""} ${before?.text} ${record.text}`);
    const named = question.names.some((name) => around.includes(fold(name).split(" ").at(-1) ?? ""));
    // A question about a speaker is answered by what they said, and one about anyone else by where they are named.
    const spoken =
      question.subjects.length > 0
        ? speaker === undefined || question.subjects.includes(speaker)
        : named || !question.aboutName;
    // An assistant has no life of its own, so what it says is about its user too.
    const aboutUser = question.subjects.some(isRole) && isRole(speaker ?? "");
    const opened = earlier?.speaker === speaker && before ? coverage((earlier && held.get(earlier)) ?? new Set()) : 0;
    const reactsTo = !before || before.speaker === speaker ? [] : sentencesOf(before);
    const told = reactsTo.filter(({ text }) => !isQuestion(text)).map((sentence) => coverage(new Set(sentence.terms)));
    const clock = question.form === "when" && clockOf(record, asked);
    const times = clock ? eventTimes(record.text, clock) : [];
    const shared = {
      place: -Math.log(1 + place),
      turn: coverage(turn),
      exchange: coverage(turn, exchange),
      named,
      followsUp: prompt ? opened : 0,
      prompted: coverage(new Set(terms(prompt))),
      echo: isRole(speaker ?? "") ? 0 : Math.max(0, ...told),
      hearsay: isAssistant(speaker) && !question.subjects.some(isAssistant),
      timely: isTimely(record, question),
    };
    return analysed.map((sentence, index, all) => {
      const { start, end, addressed, firstPerson, aside, asks } = sentence;
      const lead = index === 0 ? opening : (all[index - 1]?.text ?? "");
      const own = spoken || aboutUser || (question.subjects.length === 0 && sentence.continues === "person");
      const said = sentence.terms;
      const signals = {
        ...shared,
        sentence: coverage(said),
        lead: coverage(said, new Set(terms(`${prompt} ${lead}`))),
        own,
        spoken,
        addressed: spoken && addressed,
        aboutThem: !own && addressed && question.subjects.length > 0,
        firstPerson,
        aside,
        fresh: Math.log(1 + [...said].filter((term) => !question.topic.includes(term)).length),
        replies: index === 0 && prompt !== "",
        unfit: lacksAnswer(question, sentence),
        holdsSort: sentence.sorts.some((sort) => sort === question.sorts[0]),
        whole: coverage(said) > 0.99,
        passes: standing && (sentence.cues.passes || sentence.cues.adds),
        advises: shared.hearsay && !addressed,
        curt: record.text.length < FEW_WORDS,
        asks,
        length: Math.log(1 + Math.min(said.size, 12)),
        // "When did she adopt Miso?" is about the adopting, and any sentence may name Miso.
        deed: question.form === "when" && said.has(question.topic[0] ?? ""),
        dated: times.some((time) => time.index >= start && time.index < end),
      };
      return { record, sentence, lead, opening, signals, score: 0 };
    });
  });
}
