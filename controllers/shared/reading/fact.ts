/** Reads the answer to a question about one fact: a value, a list, a count, a date, or yes or no. */

import { joinItems } from "../../../core/english/answer-phrase.js";
import type { Analysis } from "../../../core/english/question.js";
import { isSideRemark } from "../../../core/english/revision.js";
import { terms } from "../../../core/terms.js";
import { noAnswer } from "../draft.js";
import { FAULTS, isBesideThePoint } from "../support/fault.js";
import { outlineOf } from "../trails/threads.js";
import { withSigns } from "./confidence.js";
import { statedCount, tally } from "./count.js";
import { pickItems } from "./list.js";
import { cite, type Finding, quoted, type Reading } from "./reading.js";
import type { AnswerSpan } from "./spans.js";
import { claimOf, type Support } from "./support.js";
import { type Survey, survey, wantsList } from "./survey.js";
import { readValue } from "./value.js";
import { readWhen } from "./when.js";
import { readYesNo } from "./yes-no.js";

const INFERENCE = "A judgment of what is likely, which needs a chat model. This is the closest that memory comes.";
const SUM = "A total. This may be only one of its parts.";
const UNNAMED = "The place. This is the closest that memory comes.";
const COUNT = "The number, which nobody has stated. This is the closest that memory comes.";
/** How far under a span that fails the check of support another may be, and still be taken in its place. */
const SECOND_BEST = 1.5;
/** The same, under a span that is only a side remark. */
const STANDING_MARGIN = 3;

/** "I'll write it" answers "Who is writing it?" with no name in it. */
function volunteered(
  { asksActor, pronouns, subjects }: Analysis,
  { record, sentence }: Support,
  span: AnswerSpan | undefined,
) {
  const speaksOfSelf =
    sentence.firstPerson && pronouns.self === 0 && !(span?.signals.named && span.quote === sentence.text);
  return asksActor && subjects.length === 0 && speaksOfSelf ? record.speaker : undefined;
}

/** The spans that pass the check of support. There are none if the best by far is one that fails it. */
export function borneOut(spans: readonly AnswerSpan[]): AnswerSpan[] {
  const [best] = spans;
  const failed = spans.filter(({ fault }) => fault && best?.fault);
  // Other words of a sentence that has failed are no way round the check.
  const sound = spans.filter(
    ({ fault, text, quote }) =>
      !fault &&
      !failed.some((other) => other.quote === quote && (text.includes(other.text) || other.text.includes(text))),
  );
  return best && sound[0] && sound[0].score >= best.score - SECOND_BEST ? sound : [];
}

/** Of how things stand, a remark on how they are for a while is the answer only if nothing else is near. */
function standingValue(question: Analysis, spans: readonly AnswerSpan[]): AnswerSpan | undefined {
  if (question.tense !== "present" || question.times.length > 0) return undefined;
  return spans.find(({ quote, score }) => !isSideRemark(quote) && score >= (spans[0]?.score ?? 0) - STANDING_MARGIN);
}

async function conclude(
  question: Analysis,
  { supports, spans: all }: Survey,
  reading: Reading,
): Promise<Finding | undefined> {
  const [best] = supports;
  if (!best) return undefined;
  if (question.form === "yes-no") return readYesNo(question, supports, reading);
  if (question.form === "when") return readWhen(question, supports, reading);

  const spans = borneOut(all);
  const [span] = spans;
  const speaker = volunteered(question, best, span);
  if (speaker && !best.fault) return { answer: speaker, citations: cite([claimOf(best)]), gaps: [] };
  if (!span) {
    const { fault, ...claim } = all[0] ?? { ...claimOf(best), fault: best.fault };
    if (fault && isBesideThePoint(fault)) return noAnswer(`${question.text} (${FAULTS[fault]})`);
    return fault ? quoted(claim, FAULTS[fault]) : quoted(claim);
  }
  // A whole clause is no place, whatever question it follows.
  const isWholeSentence = span.text.length >= span.quote.length - 1 && terms(span.text).length > 2;
  if (
    question.form === "place" &&
    (span.signals.clausal || isWholeSentence) &&
    !span.signals.located &&
    !span.signals.named
  )
    return quoted(span, UNNAMED);
  if (question.form === "count" && !statedCount(question, spans)) {
    return (await tally(question, supports, reading)) ?? quoted(claimOf(best), COUNT);
  }
  if (!wantsList(question)) return readValue(question, standingValue(question, spans) ?? span, spans, reading);
  const items = await pickItems(question, spans, reading);
  if (items.length === 0) return readValue(question, span, spans, reading);
  const answer = joinItems(items.map(({ text }) => text));
  return { answer, citations: cite(items), gaps: [], value: span, signals: { items: Math.log(items.length) } };
}

/** What is told of "the race" may be of any race, when the question asks about one that no record names. */
const strangeNames = ({ names }: Analysis, { records }: Reading): string[] =>
  names
    .filter((name) => !terms(name).some((term) => records.some((record) => outlineOf(record).terms.has(term))))
    .map((name) => `Whether this is about ${name}, which no record names.`);

/** `narrowed` says that a chain has picked the records out, so the reader's finding an answer in them outweighs doubt. */
export async function readFact(question: Analysis, reading: Reading, { narrowed = false } = {}): Promise<Finding> {
  const found = await survey(question, reading);
  const isRead = narrowed && (borneOut(found.spans)[0]?.margin ?? 0) > 0;
  const finding = found.gap && !isRead ? undefined : await conclude(question, found, reading);
  if (!finding) return noAnswer(found.gap ?? question.text);
  // Some questions ask for what no words of a record can give.
  const beyond = question.speculative ? [INFERENCE] : question.total ? [SUM] : strangeNames(question, reading);
  return withSigns({ ...finding, gaps: finding.gaps.length > 0 ? finding.gaps : beyond }, question, found, reading);
}
