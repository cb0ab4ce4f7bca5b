/** Makes a proposal of a weak model's few words. The answer is always words of a record, or a date that code works out. */
import { comparedEvents } from "../../../core/english/compared-events.js";
import { NAMING_TERMS } from "../../../core/english/descriptions.js";
import type { Analysis } from "../../../core/english/question.js";
import { isQuestion, sentences } from "../../../core/english/sentences.js";
import type { MemoryRecord } from "../../../core/record.js";
import { terms, words } from "../../../core/terms.js";
import { eventTimes } from "../../../core/time/resolve.js";
import { type Asked, analyseAsked, clockOf } from "../asked.js";
import type { Calculation, Proposal } from "../calculation.js";
import { locate } from "../citations.js";
import { noAnswer } from "../draft.js";
import { type Claim, FAULTS, faultIn, isBesideThePoint } from "../support/fault.js";
import { comesRightAfter } from "../support/later.js";
import { isHearsay, isOnTopic, isSpeakersOwn, needsMore, onlyNamesSubject, overturning, shared } from "./doubts.js";

interface Reply {
  answer: string;
  /** The record whose number the model gave. */
  pointedAt?: MemoryRecord;
  shown: readonly MemoryRecord[];
}

/** A sentence from the first of these terms to the last. */
function spanOf(wanted: readonly string[], sentence: string): string | undefined {
  const found = [...sentence.matchAll(/[\p{L}\p{N}\p{M}]+/gu)].filter(([word]) => shared(wanted, word) > 0);
  const [first, last] = [found[0], found.at(-1)];
  return first && last && sentence.slice(first.index, last.index + last[0].length);
}

/** The words of a sentence that say what the answer says, if it has them all. Its speaker's name counts as one. */
function wordsFor(answer: string, question: Analysis, { record: { speaker = "" }, quote }: Claim): string | undefined {
  const echoed = question.choice ? [] : [...terms(question.text), ...(question.asksName ? NAMING_TERMS : [])];
  const fresh = terms(answer).filter((term) => !echoed.includes(term));
  if (fresh.length === 0 || shared(fresh, `${speaker} ${quote}`) < fresh.length) return undefined;
  if (shared(fresh, quote) === 0) return question.form === "person" ? speaker : undefined;
  const copied = locate(answer, quote);
  return copied && words(copied).length < words(quote).length ? copied : spanOf(fresh, quote);
}

const wantsDate = ({ form, text }: Analysis) => form === "when" || comparedEvents(text)?.operation === "ago";

/** Every sentence shown, each with its words for the answer if it has them. Those most on the topic come first. */
function claimsOf({ answer, pointedAt, shown }: Reply, question: Analysis): Claim[] {
  const claims = shown.flatMap((record) =>
    sentences(record.text).map(({ text: quote }) => ({
      record,
      quote,
      text: wordsFor(answer, question, { record, quote }),
    })),
  );
  const worth = ({ record, quote }: Claim) =>
    shared(question.topic, record.text) + shared(question.topic, quote) + Number(record === pointedAt) / 2;
  return claims.sort((a, b) => worth(b) - worth(a));
}

/** A weak model's words are more often right than its number, so the number decides only where the words do not. */
function chosenOf(claims: readonly Claim[], { pointedAt }: Reply, question: Analysis): Claim | undefined {
  const chosen = claims.find(({ text }) => text) ?? claims.find(({ record }) => record === pointedAt);
  const [best] = claims;
  if (!chosen || !best || !wantsDate(question)) return chosen;
  // Asked when, it takes any date that it sees. A record that says more of the event is the likelier one.
  const isCloser = shared(question.topic, best.record.text) > shared(question.topic, chosen.record.text);
  const isReply = comesRightAfter(chosen.record, best.record) && isQuestion(best.quote);
  return isCloser && !isReply ? best : chosen;
}

/** The date of the sentence's own time words. With none, the day on which it was said would be only a guess. */
function dating({ record, quote, text = "" }: Claim, question: Analysis, asked: Asked): Calculation | undefined {
  const clock = clockOf(record, asked.clock);
  const phrases = clock ? eventTimes(record.text, clock).map(({ phrase }) => phrase) : [];
  const inQuote = phrases.filter((phrase) => quote.includes(phrase));
  const phrase = inQuote.find((one) => text && (one.includes(text) || text.includes(one))) ?? inQuote[0];
  if (!clock || (!phrase && !question.timing.ofSaying)) return undefined;
  const event = { label: quote, id: record.id, words: question.timing.ofSaying ? null : (phrase ?? null) };
  return { operation: question.form === "when" ? "when" : "ago", events: [event] };
}

export function proposalFrom(reply: Reply, asked: Asked, records: readonly MemoryRecord[]): Proposal {
  const question = analyseAsked(asked, records);
  const declined = ["", "unknown"].includes(words(reply.answer).join(" "));
  const claims = declined ? [] : claimsOf(reply, question);
  const claim = chosenOf(claims, reply, question);
  const fault = claim && (isSpeakersOwn(question, claim) ? "someone else" : faultIn(question, claim, records));
  const onTopic = claim && isOnTopic(question, claim, records);
  if (!claim || isBesideThePoint(fault) || !(onTopic || claim.text)) return { ...noAnswer(), calculation: null };

  const dated = wantsDate(question);
  const calculation = dated && !fault ? dating(claim, question, asked) : undefined;
  // "I left Oslo" holds the old value too, so what overturns any mention of it counts.
  const later = overturning(question, dated ? [claim] : [claim, ...claims.filter(({ text }) => text)], records);
  // "Yesterday!" says little without the sentence beside it.
  const topical = claims.find(({ record, quote }) => record === claim.record && shared(question.topic, quote) > 0);
  const quotes = new Set([claim.quote, topical?.quote ?? claim.quote]);
  const gap = [
    fault && FAULTS[fault],
    (!onTopic || isHearsay(question, claim) || onlyNamesSubject(question, claim)) && FAULTS["near thing"],
    dated && !calculation && "When this happened. The record does not say.",
    !claim.text && !calculation && "A record that says this in so many words.",
    later.length > 0 && "Whether a later record has changed this.",
    needsMore(question, claim) && "Whether other records add to this. Only a few were read.",
  ].find(Boolean);
  // Words that their own sentence denies or only supposes are not even the guess.
  const unusable = (fault && fault !== "near thing") || (dated && !calculation);
  return {
    citations: [...quotes].map((quote) => ({ id: claim.record.id, quote })),
    answer: (!unusable && claim.text) || claim.quote,
    gaps: gap ? [gap] : [],
    calculation: calculation ?? null,
    passages: later.map(({ id, text }) => ({ id, quote: text })),
  };
}
