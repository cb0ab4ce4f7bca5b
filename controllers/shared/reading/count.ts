import { holdsNumber, ordinalsOf } from "../../../core/english/numbers.js";
import type { Analysis } from "../../../core/english/question.js";
import { distinct } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import type { AnswerSpan } from "./spans.js";
import type { Support } from "./support.js";

/** How far under the best score another telling may be, and still be of the same kind of event. */
const MARGIN = 2.5;

const headOf = ({ head = "" }: Analysis) => terms(head);

/** The span in which somebody states the count outright: a number, in a sentence or a reply about the thing counted. */
export function statedCount(question: Analysis, spans: readonly AnswerSpan[]): AnswerSpan | undefined {
  const [best] = spans;
  if (!best || !holdsNumber(best.text)) return undefined;
  if (question.counts === "occasions") return best.said.countsOccasions ? best : undefined;
  const bare = terms(best.quote).length <= terms(best.text).length + 1;
  return bare || headOf(question).some((term) => terms(best.quote).includes(term)) ? best : undefined;
}

/** "My fourth marathon" makes four at least. The highest such number, and the sentence that gives it. */
export function highestOrdinal(question: Analysis, supports: readonly Support[]) {
  const noun = headOf(question).at(-1);
  const numbered = supports.flatMap((support) =>
    ordinalsOf(noun, support.sentence.text).map((count) => ({ count, support })),
  );
  return numbered.sort((a, b) => b.count - a.count)[0];
}

/** One telling from each conversation in which the event comes up. */
export function occasions(supports: readonly Support[]): Support[] {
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
