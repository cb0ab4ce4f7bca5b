/** What a timeline follows: which topic, under which names, in whose words and within which time. */
import type { Session } from "../../core/backend.js";
import { type Account, accountAsked, ownsSomething } from "../../core/english/account/request.js";
import { aliasesIn } from "../../core/english/aliases.js";
import { speaksOfTalk } from "../../core/english/conversation/vocabulary.js";
import { asksWhatAssistantSaid, isAssistant } from "../../core/english/people.js";
import { profileOf } from "../../core/english/profile.js";
import { wordingOf } from "../../core/english/question.js";
import { synonymsOf } from "../../core/english/synonyms.js";
import type { Filter } from "../../core/filter.js";
import { type MemoryRecord, speakersOf, type TimeRange } from "../../core/record.js";
import { terms, words } from "../../core/terms.js";
import { readPlan } from "../chain-of-table/read-plan.js";
import { readFocus } from "../memory-t1/window.js";
import { type Asked, searchText } from "../shared/asked.js";
import { EVIDENCE } from "../shared/evidence.js";
import { isEpisode } from "./episodes.js";

/** A topic of this many words names one thing, so each word matters. A longer one lists several. */
export const SHORT_TOPIC = 3;
const MOST_ALIASES = 3;
/** The turns of each session that are read when there is no topic to search for. */
const OPENING_TURNS = 8;

/** "Summarise our chat in June" names conversations, which are read whole. "Summarise my work in June" follows a topic. */
export function wantsTimeline(asked: Asked): boolean {
  if (!accountAsked(asked.question)) return false;
  const { namesConversation, chain } = readPlan(asked);
  if (!namesConversation) return true;
  const isPeriod = chain.length === 1 && readFocus(asked)?.window?.from !== undefined;
  return isPeriod && !speaksOfTalk(asked.question) && ownsSomething(scopeOf({ ...asked, history: [] }).topic);
}

/** What to follow, and within which time if the question names one for certain. */
export function scopeOf(asked: Asked): Account & { window?: TimeRange } {
  const { question, history, clock } = asked;
  const account = accountAsked(question) ?? { kind: "summary", topic: question };
  const named = readFocus(asked)?.window;
  const window = named?.certain && named.from <= clock.now ? named : undefined;
  const own = named ? account.topic.replace(named.phrase, "") : account.topic;
  const topic = own || wordingOf(question).pointsBack ? searchText(own, history) : own;
  return { ...account, topic: terms(topic).length > 0 ? topic.trim() : "", window };
}

/** The words of a topic that say what it is about, as opposed to which of the speakers. */
export function subjectOf(topic: string, records: readonly MemoryRecord[]): string[] {
  const speakers = speakersOf(records).flatMap(words);
  return [...new Set(words(topic))].filter((word) => terms(word).length > 0 && !speakers.includes(word));
}

/** Other words under which the records speak of a short topic: "Miso" for a cat, and "work" for a job. */
export function otherWordsFor(topic: string, records: readonly MemoryRecord[]): string[] {
  const subject = subjectOf(topic, records);
  if (subject.length > SHORT_TOPIC) return [];
  const owners = speakersOf(records).filter((speaker) => words(speaker).some((word) => words(topic).includes(word)));
  const aliases = records
    .filter(({ speaker = "" }) => (owners.length > 0 ? owners.includes(speaker) : !isAssistant(speaker)))
    .flatMap(({ text }) => aliasesIn(text, subject.flatMap(terms)));
  return [...[...new Set(aliases)].slice(0, MOST_ALIASES), ...subject.flatMap(synonymsOf)];
}

/** An assistant writes most of a chat, so the user's side is searched apart, unless the assistant's is asked for. */
export function sideWanted({ question }: Asked, found: readonly MemoryRecord[]): Filter | undefined {
  const speaker = speakersOf(found).filter(isAssistant);
  if (speaker.length === 0) return undefined;
  return asksWhatAssistantSaid(question) ? { speaker } : { not: { speaker } };
}

/** The first turns of sessions spread evenly from the first to the last. */
export function openingsOf(sessions: readonly Session[], window?: TimeRange): Filter {
  const held = sessions.filter(({ first, last }) => !window || (last >= window.from && first < window.to));
  const stride = Math.max(1, (held.length - 1) / (EVIDENCE - 1));
  const session = Array.from({ length: EVIDENCE }, (_, place) => held[Math.round(place * stride)]?.id ?? []).flat();
  return { kind: "turn", session, sequence: { to: OPENING_TURNS } };
}

/** Whether a record with some of the topic's words was found and not read, so that a step may be missing. */
export function leavesOut(topic: string, found: readonly MemoryRecord[], read: readonly MemoryRecord[]): boolean {
  const wanted = subjectOf(topic, found).flatMap(terms);
  const unread = found.filter(
    ({ id }) => !read.some((record) => record.id === id || (isEpisode(record) && record.sources.includes(id))),
  );
  return unread.some((record) => wanted.length === 0 || wanted.some((term) => profileOf(record).terms.includes(term)));
}
