/** A story with no chat model: the sentences that speak of a topic, spread over the sessions. */

import { findPeople, isRole, isUser, speaksOf } from "../../core/english/people.js";
import { analyseSentence } from "../../core/english/sentence.js";
import { sentences } from "../../core/english/sentences.js";
import { chronologically, type MemoryRecord, speakersOf } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { dot } from "../../core/vectors.js";
import type { LocalModels } from "../../models/judgment.js";
import type { Asked } from "../shared/asked.js";
import { openingOf } from "../shared/citations.js";
import { bestFirst, weigh } from "../shared/reading/signals.js";
import type { Entry, Story } from "./entries.js";
import { isEpisode } from "./episodes.js";
import { SHORT_TOPIC, subjectOf } from "./scope.js";
import { correctionOf } from "./select.js";

/** Entries when the question does not say how many. */
const ENTRIES = 12;
const LONGEST_QUOTE = 280;
/** The sentences of a long turn that are embedded: those with most of the topic's words, and then the first. */
const SENTENCES_PER_TURN = 5;
/** Cosines of the local embedder at which a sentence is on a topic. Set by reading those of the sample history. */
const CLOSE = { withAWord: 0.15, withNone: 0.4 };
/** What makes a sentence worth quoting, on the scale of a cosine. A bare "The kitchen!" matches best, and tells nothing. */
const WORTH = { match: 1, full: 0.3, firstPerson: 0.15, measures: 0.08, opensTurn: 0.1, asks: -0.05, place: -0.01 };
const FULL_SENTENCE = 10;
/** What a sentence loses for each entry that its session already has, and for repeating one word for word. */
const PENALTY = { session: 0.1, repeat: 0.6 };

const SELECTION = "These are quotations, picked without a chat model. Other steps may be missing.";

export interface Telling extends Asked {
  topic: string;
  otherWords: string[];
  entries?: number;
  /** Best first. */
  records: MemoryRecord[];
  /** The ids of the records that are there only because they follow another. */
  replies: string[];
}

interface Passage {
  record: MemoryRecord;
  text: string;
  terms: Set<string>;
  score: number;
}

interface Subject {
  /** As the person whom it is about would put it. */
  voiced: string;
  wanted: string[];
  /** The terms of its names and synonyms. */
  others: string[];
}

function candidatesIn(record: MemoryRecord, place: number, { wanted, others }: Subject) {
  const all = sentences(record.text).flatMap(({ text }, index) => {
    const own = new Set(terms(text));
    const { asks, addressed, firstPerson, measures } = analyseSentence(text);
    // What a user asks an assistant is the story. What a friend asks only leads up to it.
    if (own.size === 0 || ((asks || addressed) && !isRole(record.speaker ?? ""))) return [];
    const held = wanted.filter((term) => own.has(term)).length + Number(others.some((term) => own.has(term)));
    const full = Math.min(1, own.size / FULL_SENTENCE);
    const signals = { full, firstPerson, measures, asks, place, opensTurn: index === 0 };
    return { record, text, terms: own, share: wanted.length > 0 ? Math.min(1, held / wanted.length) : 1, signals };
  });
  return all.sort((a, b) => b.share - a.share).slice(0, SENTENCES_PER_TURN);
}

/** Of each record that speaks of the subject, the sentence that tells most. */
async function passagesOn(subject: Subject, records: readonly MemoryRecord[], models: LocalModels) {
  const candidates = records.flatMap((record, place) => candidatesIn(record, place, subject));
  const texts = [subject.voiced, ...candidates.map(({ text }) => text.slice(0, LONGEST_QUOTE))];
  const [asked, ...vectors] = (subject.wanted.length > 0 && (await models.embed(texts))) || [];
  const passages = candidates.flatMap(({ share, signals, ...sentence }, index): Passage[] => {
    const vector = vectors[index];
    const cosine = asked && vector && dot(asked, vector);
    const isClose = cosine === undefined ? share > 0 : cosine >= (share > 0 ? CLOSE.withAWord : CLOSE.withNone);
    return share === 1 || isClose ? [{ ...sentence, score: weigh({ ...signals, match: cosine ?? share }, WORTH) }] : [];
  });
  bestFirst(passages);
  return records.flatMap((record) => passages.find((passage) => passage.record === record) ?? []);
}

/** How it stands and how it began, and then the passages that add most. */
function spreadOut(passages: readonly Passage[], count: number): Passage[] {
  const said = passages.toSorted((a, b) => chronologically(a.record, b.record));
  const bestBeside = (end?: Passage) =>
    bestFirst(said.filter(({ record }) => record.session === end?.record.session))[0];
  const ends = [bestBeside(said.at(-1)), bestBeside(said[0]), count >= ENTRIES ? said.at(-1) : undefined];
  const chosen = [...new Set(ends.flatMap((end) => end ?? []))].slice(0, count);
  const gain = (passage: Passage) => {
    const shared = chosen.map((other) => [...passage.terms].filter((term) => other.terms.has(term)).length);
    const neighbours = chosen.filter(({ record }) => record.session === passage.record.session).length;
    return passage.score - (PENALTY.repeat * Math.max(...shared)) / passage.terms.size - PENALTY.session * neighbours;
  };
  while (chosen.length < Math.min(count, said.length)) {
    const rest = said.filter((passage) => !chosen.includes(passage));
    chosen.push(rest.reduce((best, passage) => (gain(passage) > gain(best) ? passage : best)));
  }
  return chosen;
}

function quoted({ id }: MemoryRecord, text: string) {
  const quote = openingOf(text, LONGEST_QUOTE);
  return { id, quote, shown: quote === text ? text : `${quote} …` };
}

/** A short turn whole, or else the sentence, with whatever takes it back in its own turn or the next. */
function entryOf({ record, text: sentence }: Passage, records: readonly MemoryRecord[]): Entry {
  const text = record.text.length <= LONGEST_QUOTE ? record.text : sentence;
  const next = sentences(record.text.slice(record.text.indexOf(text) + text.length))[0]?.text;
  const correction = correctionOf(record, records);
  const parts = [
    quoted(record, text),
    ...(next && analyseSentence(next).cues.corrects ? [quoted(record, next)] : []),
    ...(correction ? [quoted(correction, correction.text)] : []),
  ];
  const source = record.speaker && !isUser(record.speaker) ? `(${record.speaker}) ` : "";
  return {
    text: source + parts.map(({ shown }) => shown).join(" "),
    citations: parts.map(({ id, quote }) => ({ id, quote })),
  };
}

export async function extractStory(telling: Telling, models: LocalModels): Promise<Story> {
  const { topic, otherWords, entries = ENTRIES, records, replies } = telling;
  const { asked, names, topic: voiced } = findPeople(topic, speakersOf(records));
  const subject = subjectOf(topic, records).filter((word) => !names.some((name) => name.toLowerCase() === word));
  const isTheirs = ({ speaker = "", text }: MemoryRecord) => asked.includes(speaker) || speaksOf(names)(text);
  const own = records.filter((record) => !replies.includes(record.id) && (names.length === 0 || isTheirs(record)));
  const wanted = [...new Set(subject.flatMap(terms))];
  const passages = await passagesOn({ voiced, wanted, others: otherWords.flatMap(terms) }, own, models);
  // A speaker's own words are better quoted than a retelling of them.
  const isRetold = ({ record }: Passage) =>
    isEpisode(record) && passages.some((other) => record.sources.includes(other.record.id));
  const chosen = spreadOut(
    passages.filter((passage) => !isRetold(passage)),
    entries,
  );
  const corrections = chosen.map(({ record }) => correctionOf(record, records));
  const told = chosen.filter(({ record }) => !corrections.includes(record));
  if (told.length === 0) return { entries: [], overview: null, gaps: [] };

  // Piano lessons are not guitar lessons, though their vectors are close.
  const heard = new Set(own.flatMap(({ text }) => terms(text)));
  const unheard = subject.filter((word) => !terms(word).some((term) => heard.has(term)));
  const isDoubtful = unheard.length > 0 && subject.length <= SHORT_TOPIC && otherWords.length === 0;
  const doubt = isDoubtful
    ? `Nothing found mentions ${unheard.map((word) => JSON.stringify(word)).join(" or ")}.`
    : null;
  return {
    entries: told.map((passage) => entryOf(passage, records)),
    overview: doubt && `${doubt} These come nearest:`,
    gaps: doubt ? [doubt, SELECTION] : [SELECTION],
  };
}
