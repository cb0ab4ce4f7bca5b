/** Follows a value through what was said later, to the one that holds now. */

import { splitItems } from "../../../core/english/answer-phrase.js";
import { valueAsked } from "../../../core/english/change.js";
import { clausesUpTo } from "../../../core/english/clauses.js";
import { allowsSeveral, restatedValue } from "../../../core/english/frames.js";
import { isTentative } from "../../../core/english/outcome.js";
import type { Analysis } from "../../../core/english/question.js";
import {
  announcesChange,
  cuesIn,
  isSideRemark,
  tellsOfChange,
  undoesChange,
  whatEnds,
} from "../../../core/english/revision.js";
import { isAside } from "../../../core/english/sentence.js";
import { holdsDenial, stanceOn } from "../../../core/english/stance.js";
import { sortOf } from "../../../core/english/values.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import { terms } from "../../../core/terms.js";
import { type Claim, faultIn, focusOf, isBesideThePoint, type Stated } from "../support/fault.js";
import { comesRightAfter, isLater } from "../support/later.js";
import type { Reading } from "./reading.js";
import { LONGEST_VALUE, replacementsOf } from "./replacements.js";
import { keysOf, laterSentences } from "./sequels.js";
import { shareOfOdds } from "./signals.js";
import type { AnswerSpan } from "./spans.js";

/** Changes that are followed, one after another. */
const MOST_CHANGES = 3;
/** How far under the best span's score an earlier value may be. */
const MARGIN = 4;

/** The least log odds at which a value is taken to follow one that has ended. */
const SUCCESSOR = -2.5;

/** A later value that is plainly announced raises a doubt from this chance on, though the old one is likelier. */
const CHALLENGES = 0.25;

const CHALLENGED = "Whether it still holds. A later record tells of a change that may be to this.";
const OTHER_THING = "Whether the later value is of the same thing. Nothing plainly says so.";
const TENTATIVE = "How it turned out. This is only an estimate, an aim or a first thought.";

export interface History {
  latest: Stated;
  /** The value that it replaced. */
  earlier?: Stated;
  /** The two were both stated, and nothing says that one replaced the other. */
  conflict: boolean;
  /** Why the latest value may not be the one that holds. */
  gaps: string[];
  /** A later value that was not taken, and may yet be the one that holds. */
  challenger?: Stated;
  /** A later sentence that ends the latest value and gives no other. */
  ended?: Claim;
  /** The chance that nothing else in the records is the later value. */
  settled: number;
  /** How plainly, from 0 to 1, some later sentence tells of a change to it, whether or not a value could be read there. */
  threat: number;
}

/** The last time that the same sentence was said again with another value in it. */
function restatement(question: Analysis, old: Stated, { records }: Reading): Stated | undefined {
  const again = laterSentences(old, records).flatMap(({ record, quote }) => {
    const text = record.speaker === old.record.speaker ? restatedValue(old.quote, old.text, quote) : undefined;
    const claim = text && { record, quote, text };
    return claim && !cuesIn(quote).adds && !isSideRemark(quote) && !faultIn(question, claim, records) ? claim : [];
  });
  const last = again.at(-1);
  const reaffirmed = last && laterSentences(last, records).some(({ quote }) => quote === old.quote);
  return reaffirmed ? undefined : last;
}

/** The last later sentence that names some words only to deny them, or to say that they are over. */
export function ending(
  question: Analysis,
  old: Claim,
  keys: readonly string[],
  { records }: Reading,
): Claim | undefined {
  const naming = laterSentences(old, records).filter(({ record, quote }) => {
    const said = terms(quote);
    const held = keys.filter((key) => said.includes(key));
    // "Pottery is cancelled" is enough for the pottery class, where "the yoga class is cancelled" is not.
    const isShortened = whatEnds(quote).some((thing) => shareOf(thing, keys) === 1);
    return (held.length > keys.length / 2 || isShortened) && record.speaker === old.record.speaker;
  });
  return naming.findLast((claim) => {
    const { start = 0, end = 0 } = focusOf({ topic: [...keys] }, claim.quote) ?? {};
    const { stance } = stanceOn(claim.quote, start, end);
    const cues = cuesIn(clausesUpTo(claim.quote, start)[0]?.text ?? "");
    const onTopic = terms(claim.quote).some((term) => question.topic.includes(term));
    const over = stance === "denies" ? onTopic || cues.ends : stance === "affirms" && cues.ends;
    return over && !cues.keeps && !isBesideThePoint(faultIn(question, claim, records));
  });
}

/** The sentence that ends a value, or any item of one that is a list. */
export function endingOf(question: Analysis, value: Stated, reading: Reading): Claim | undefined {
  if (question.tense === "past") return undefined;
  const parts = new Set([value.text, ...(question.several ? splitItems(value.text) : [])]);
  return [...parts].map((part) => ending(question, value, keysOf(question, part), reading)).find(Boolean);
}

/** The last later sentence that takes back the change to a value: on the question's topic, or straight after it. */
function undoing(question: Analysis, latest: Stated, { records }: Reading): Claim | undefined {
  return laterSentences(latest, records).findLast(({ record, quote }) => {
    const isOnTopic = terms(quote).some((term) => question.topic.includes(term));
    const keeps = keysOf(question, latest.text).every((key) => terms(quote).includes(key));
    return (
      undoesChange(quote) && !holdsDenial(quote) && !keeps && (isOnTopic || comesRightAfter(record, latest.record))
    );
  });
}

/** Where the reader's first choice is the new value already: the one that it plainly replaced. */
function earlierValue(question: Analysis, latest: Stated, spans: readonly AnswerSpan[]) {
  const [keys, cues] = [keysOf(question, latest.text), cuesIn(latest.quote)];
  const states = (quote: string) => question.topic.every((key) => terms(quote).includes(key));
  return spans
    .filter((span, index) => spans.findIndex(({ record }) => record === span.record) === index)
    .filter(({ record, fault }) => !fault && isLater(latest.record, record) && record.speaker === latest.record.speaker)
    .filter(({ text }) => !terms(text).some((key) => keys.includes(key)) && !cues.adds)
    .find(({ text, quote, score }) => {
      if (restatedValue(quote, text, latest.quote)) return !isAside(quote);
      const alike =
        score > (spans[0]?.score ?? 0) - MARGIN && sortOf(text, quote) === sortOf(latest.text, latest.quote);
      return (
        alike && canChange(question, latest) && question.tense !== "past" && states(quote) && announcesChange(cues)
      );
    });
}

/** Whether two values were only said in the same words, of something that does not change or that can have several. */
function conflicts({ tense }: Analysis, earlier: Stated, latest: Stated): boolean {
  const cues = cuesIn(latest.quote);
  const repeated = restatedValue(earlier.quote, earlier.text, latest.quote) !== undefined;
  return repeated && !tellsOfChange(cues) && (tense === "past" || allowsSeveral(latest.quote));
}

/** Whether a question is about some time other than the present, which no later change touches. */
export const asksOfThen = ({ text, times, timing, tense }: Analysis): boolean =>
  valueAsked(text) === "earlier" ||
  (times.length > 0 && tense !== "present" && tense !== "future") ||
  timing.occasion !== undefined ||
  timing.ofSaying;

/** A reason, a guess or a long description is no value that another takes the place of. */
export const canChange = (question: Analysis, { text }: Stated): boolean =>
  question.form !== "reason" && !question.speculative && terms(text).length <= LONGEST_VALUE;

export async function historyOf(
  question: Analysis,
  first: Stated,
  spans: readonly AnswerSpan[],
  reading: Reading,
): Promise<History> {
  if (asksOfThen(question)) return { latest: first, conflict: false, gaps: [], settled: 1, threat: 0 };
  let [latest, settled, threat] = [first, 1, 0];
  let earlier: Stated | undefined;
  let doubtful = false;
  let challenger: Stated | undefined;
  for (let changes = 0; changes < MOST_CHANGES; changes++) {
    let next = restatement(question, latest, reading);
    if (!next && canChange(question, latest)) {
      const options = await replacementsOf(question, latest, reading);
      const stands = shareOfOdds(
        [0],
        options.map(({ score }) => score),
      );
      const [best] = options;
      const agreeing = options.filter(({ text }) => best && (text.includes(best.text) || best.text.includes(text)));
      const odds = (some: typeof options) => some.map(({ score }) => score);
      const replaced = shareOfOdds(odds(agreeing), [
        0,
        ...odds(options.filter((option) => !agreeing.includes(option))),
      ]);
      // Once a value is known to be over, what the same turn offers is the likeliest to follow it. So is an outcome.
      const over = endingOf(question, latest, reading)?.record;
      const successor = options.find(({ record, settles, score }) => (record === over || settles) && score > SUCCESSOR);
      next = replaced > stands ? best : successor;
      doubtful ||= options.some((option) => option === next && option.doubtful);
      const isChallenged = !next && replaced > CHALLENGES && best?.signals.fitsChange && best.signals.link === 1;
      challenger = isChallenged ? best : undefined;
      settled *= Math.max(replaced, stands);
      threat = next
        ? 0
        : Math.max(0, ...options.map(({ signals }) => Number(signals.nextCorrects || signals.linkedChange)));
    }
    if (!next) break;
    [earlier, latest] = [latest, next];
  }
  earlier ??= earlierValue(question, latest, spans);
  const ended = endingOf(question, latest, reading) ?? (earlier && undoing(question, latest, reading));
  const gap =
    (doubtful && OTHER_THING) ||
    (challenger && CHALLENGED) ||
    (isTentative(question, latest.quote, latest.text) && TENTATIVE);
  return {
    latest,
    earlier,
    conflict: earlier !== undefined && conflicts(question, earlier, latest),
    gaps: gap ? [gap] : [],
    challenger,
    ended,
    settled,
    threat,
  };
}
