import { isRole } from "../../../core/english/people.js";
import type { Analysis } from "../../../core/english/question.js";
import type { MemoryRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { FAULTS } from "../support/fault.js";
import { FEW_WORDS } from "./candidates.js";
import { type Signals, weigh } from "./signals.js";
import type { AnswerSpan } from "./spans.js";
import type { Support } from "./support.js";
import { NOTHING, TRUST } from "./weights.js";

/**
 * Added to the log odds of the two accounts that refuse. Half of the fit's questions are unanswerable, and far fewer of
 * people's. A fact given to the wrong person does the most harm. Set so that about 8% of fair questions are refused.
 */
const CAUTION = { nothing: -0.35, other: 0.6 };
/** Without the cross-encoder, a sentence must hold this share of the question's words. */
const LEAST_COVERAGE = 0.3;

/** What sort of memory this is. Where people write little, an answer shares fewer words with its question. */
export function settingOf(records: readonly MemoryRecord[]) {
  const curt = records.filter(({ text }) => text.length < FEW_WORDS).length / (records.length || 1);
  return {
    curtTurns: curt,
    betweenPeople: records.some(({ speaker }) => speaker && !isRole(speaker)),
    few: records.length < 10,
  };
}

/** Signs that memory holds nothing on the question, whatever its closest sentence is. */
export function absenceSignals(
  question: Analysis,
  spans: readonly AnswerSpan[],
  records: readonly MemoryRecord[],
): Signals<keyof typeof NOTHING> {
  const held = new Set(records.flatMap(({ text, speaker = "" }) => terms(`${speaker} ${text}`)));
  const theirs = records.filter(
    ({ speaker }) => !speaker || question.subjects.length === 0 || question.subjects.includes(speaker),
  );
  const touching = theirs.filter(({ text }) => terms(text).some((term) => question.topic.includes(term)));
  // An answer names a city without saying "city".
  const kind = terms(question.head ?? "");
  const missing = question.topic.filter((term) => !held.has(term) && !kind.includes(term)).length;
  const setting = settingOf(records);
  return {
    bias: 1,
    // More words and more records both make a chance match likelier.
    words: Math.log(1 + question.topic.length),
    records: Math.min(theirs.length, 15) / 15,
    crowd: Math.log(1 + touching.length),
    when: question.form === "when",
    missing: Math.min(missing, 3) / 3,
    // In a long talk between people, what is asked about has usually been said in so many words.
    missingFromTalk: setting.betweenPeople && !setting.few ? (1 - setting.curtTurns) * (Math.min(missing, 3) / 3) : 0,
    strangeName: question.names.some((name) => terms(name).every((term) => !held.has(term))),
    anyone: question.subjects.length === 0,
    shared: question.subjects.length > 1,
    // These are answered by sentences that share few words with them.
    loose: question.speculative || question.form === "yes-no",
    several: question.several,
    ...setting,
    read: spans.length > 0,
    readerAnswers: spans.some(({ margin, fault }) => !fault && margin > 0),
    margin:
      spans.length > 0 ? Math.max(...spans.map(({ margin, fault }) => (fault ? Math.min(margin, 0) : margin))) / 10 : 0,
  };
}

/** In a memory of a few turns something is always closest, so there is a floor: no shared word, and no shared sense. */
const isUnrelated = ({ signals: { exchange, match = 0, meaning } }: Support) =>
  !exchange && Number(match) < -1.05 && Number(meaning) < 0.25;

const odds = (supports: readonly Support[]) =>
  supports.reduce((sum, { signals }) => sum + Math.exp(weigh(signals, TRUST)), 0);
const coverage = (supports: readonly Support[]) => Math.max(0, ...supports.map(({ signals }) => Number(signals.lead)));

/** Whether an answer may be read from a sentence, once the question is no longer in doubt. */
export const isUsable = ({ signals: { own, aboutThem, match, lead } }: Support): boolean =>
  Boolean(own || aboutThem) && (match !== undefined || Number(lead) >= LEAST_COVERAGE);

export interface Doubt {
  /** Why the question should go unanswered, if it should. */
  gap?: string;
  /** The log odds that a sentence about the subject answers it. */
  belief: number;
}

/**
 * Why the supports should not be trusted to answer the question, if they should not. Three accounts compete in one
 * softmax: a sentence about the subject answers it, a sentence about somebody else does, or nothing does.
 */
export function doubt(
  question: Analysis,
  supports: readonly Support[],
  spans: readonly AnswerSpan[],
  records: readonly MemoryRecord[],
): Doubt {
  const judged = supports.some(({ signals }) => signals.match !== undefined);
  const weight = judged ? odds : coverage;
  const own = weight(supports.filter((support) => support.signals.own && !isUnrelated(support)));
  const other = weight(supports.filter(({ signals }) => !signals.own));
  const nothing = judged
    ? Math.exp(weigh(absenceSignals(question, spans, records), NOTHING) + CAUTION.nothing)
    : LEAST_COVERAGE;
  const belief = Math.log(own / (judged ? other * Math.exp(CAUTION.other) + nothing : Math.max(other, nothing)));
  if (belief >= 0) return { belief };
  return { belief, gap: other > nothing ? `${question.text} (${FAULTS["someone else"]})` : question.text };
}
