import { joinItems, splitItems } from "../../../core/english/answer-phrase.js";
import { wordsAround } from "../../../core/english/arithmetic.js";
import { holdsNumber, ordinalsOf } from "../../../core/english/numbers.js";
import { type Analysis, asList } from "../../../core/english/question.js";
import { distinct } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { LIST_TURNS, pickItems } from "./list.js";
import { cite, type Finding, type Reading } from "./reading.js";
import { type AnswerSpan, findSpans } from "./spans.js";
import { claimOf, type Support } from "./support.js";

/** How far under the best score another telling may be, and still be of the same kind of event. */
const MARGIN = 2.5;

const headOf = ({ head = "" }: Analysis) => terms(head);

/** The span in which somebody states the count outright: a number, in a sentence or a reply about the thing counted. */
export function statedCount(question: Analysis, spans: readonly AnswerSpan[]): AnswerSpan | undefined {
  const [best] = spans;
  if (!best || !holdsNumber(best.text)) return undefined;
  if (question.counts === "occasions") return best.said.countsOccasions ? best : undefined;
  const bare = terms(best.quote).length <= terms(best.text).length + 1;
  const counted = headOf(question).some((term) => terms(best.quote).includes(term));
  // In "three aunts and an uncle", the figure is not the uncles'.
  const around = terms(wordsAround(best.quote, best.text));
  const countsOther =
    !around.some((term) => question.topic.includes(term)) && around.some((term) => !holdsNumber(term));
  if (counted && countsOther) return undefined;
  return bare || counted || (best.margin > 0 && question.tense === "present") ? best : undefined;
}

/** "My fourth marathon" makes four at least. The highest such number, and the sentence that gives it. */
function highestOrdinal(question: Analysis, supports: readonly Support[]) {
  const noun = headOf(question).at(-1);
  const numbered = supports.flatMap((support) =>
    ordinalsOf(noun, support.sentence.text).map((count) => ({ count, support })),
  );
  return numbered.sort((a, b) => b.count - a.count)[0];
}

/** One telling from each conversation in which the event comes up. */
function occasions(supports: readonly Support[]): Support[] {
  const [best] = supports;
  const tellings = supports.filter(
    ({ score, signals }) =>
      score >= (best?.score ?? 0) - MARGIN &&
      Number(signals.sentence) >= Number(best?.signals.sentence) / 2 &&
      !signals.asks,
  );
  return distinct(tellings.map((support) => ({ id: support.record.session ?? support.record.id, support }))).map(
    ({ support }) => support,
  );
}

/** Where nobody has stated a number, code counts the occasions or the items. */
export async function tally(
  question: Analysis,
  all: readonly Support[],
  reading: Reading,
): Promise<Finding | undefined> {
  const supports = all.filter(({ fault }) => !fault);
  const counted = (answer: string, citations: Finding["citations"]) => ({
    answer,
    citations,
    gaps: [],
    signals: { tally: true },
  });
  if (question.counts === "occasions") {
    const told = cite(occasions(supports).map(claimOf));
    return told.length > 0 ? counted(["once", "twice"][told.length - 1] ?? `${told.length} times`, told) : undefined;
  }
  const nth = highestOrdinal(question, supports);
  if (nth && nth.count > 1) return counted(`at least ${nth.count}`, cite([claimOf(nth.support)]));
  if (question.counts === "time") return undefined;
  const which = asList(question);
  const spans = await findSpans(which, supports, LIST_TURNS, reading.records, reading.models);
  const items = await pickItems(
    which,
    spans.filter(({ fault }) => !fault),
    reading,
  );
  const parts = items.flatMap(({ text }) => splitItems(text));
  // "Three poems" is no one item.
  return items.length > 0 && !parts.some((part) => holdsNumber(part))
    ? counted(`${parts.length}: ${joinItems(parts)}`, cite(items))
    : undefined;
}
