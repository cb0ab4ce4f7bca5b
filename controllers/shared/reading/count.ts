import { distinct } from "../../../core/record.js";
import { terms, words } from "../../../core/terms.js";
import { ordinal } from "../../../core/time/numbers.js";
import { tokenize } from "../../../core/time/tokens.js";
import type { Analysis } from "./question.js";
import type { AnswerSpan } from "./spans.js";
import type { Support } from "./support.js";
import { NUMBER } from "./words.js";

/** How far under the best score another telling may be, and still be of the same kind of event. */
const MARGIN = 2.5;

const headOf = ({ head = "" }: Analysis) => terms(head);

export const countsOccasions = ({ head }: Analysis): boolean => /^(?:times|occasions)\b/.test(head ?? "");

export const countsTime = ({ head }: Analysis): boolean => /^(?:minute|hour|day|week|month|year)s\b/.test(head ?? "");

/** The span in which somebody states the count outright: a number, in a sentence or a reply about the thing counted. */
export function statedCount(question: Analysis, spans: readonly AnswerSpan[]): AnswerSpan | undefined {
  const [best] = spans;
  if (!best || !NUMBER.test(best.text)) return undefined;
  if (countsOccasions(question)) return /\b(?:times?|once|twice)\b/i.test(best.quote) ? best : undefined;
  const bare = terms(best.quote).length <= terms(best.text).length + 1;
  return bare || headOf(question).some((term) => terms(best.quote).includes(term)) ? best : undefined;
}

/** "My fourth marathon" makes four at least. The highest such number, and the sentence that gives it. */
export function highestOrdinal(question: Analysis, supports: readonly Support[]) {
  const noun = headOf(question).at(-1);
  const numbered = supports.flatMap((support) => {
    const said = words(support.sentence.text);
    return said.flatMap((word, place) => {
      const count =
        /^(?:my|our)$/.test(said[place - 1] ?? "") && ordinal.read(tokenize(word, 0, word.length), 0)?.value;
      const counted = terms(said.slice(place + 1, place + 4).join(" ")).some((term) => term === noun);
      return count && counted ? { count, support } : [];
    });
  });
  return numbered.sort((a, b) => b.count - a.count)[0];
}

/** "How many cities has she visited?" becomes "Which cities has she visited?", whose items can be counted. */
export const asList = (question: Analysis): Analysis => ({
  ...question,
  text: question.text.replace(/how many/i, "Which"),
  form: "thing",
});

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
