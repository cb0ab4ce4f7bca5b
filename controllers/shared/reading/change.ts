import { namesIn } from "../../../core/english/names.js";
import { holdsNumber } from "../../../core/english/numbers.js";
import type { Analysis } from "../../../core/english/question.js";
import { chronologically } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import type { AnswerSpan } from "./spans.js";

/** How far under the best span's score a rival value may be. */
const MARGIN = 3;

const sortOf = ({ text, quote }: AnswerSpan) =>
  namesIn(quote).some((name) => text.includes(name.text)) ? "name" : holdsNumber(text) ? "number" : "other";

/** For a question about the present: the latest and the earlier value of a fact, if memory shows that it changed. */
export function findChange(
  question: Analysis,
  spans: readonly AnswerSpan[],
): [latest: AnswerSpan, earlier: AnswerSpan] | undefined {
  const [best] = spans;
  // "How many have I read?" is a running total, which a later one replaces.
  const running = question.form === "count" && question.tense === "perfect";
  const present = running || question.tense === "present" || question.value === "current";
  if (!best || !present || question.value === "earlier") return undefined;
  const stated = running && question.head ? terms(question.head).slice(-1) : question.topic;
  const states = ({ quote }: AnswerSpan) => stated.every((key) => terms(quote).includes(key));
  const value = terms(best.text).filter((key) => !question.topic.includes(key));

  const rivals = spans
    .filter((span, index) => spans.findIndex(({ record }) => record === span.record) === index)
    .filter((span) => span.record.at !== best.record.at && span.record.speaker === best.record.speaker)
    .filter((span) => span.score > best.score - MARGIN && sortOf(span) === sortOf(best))
    .filter((span) => !terms(span.text).some((key) => value.includes(key)));

  for (const rival of rivals.sort((a, b) => chronologically(b.record, a.record))) {
    const [earlier, latest] = chronologically(rival.record, best.record) < 0 ? [rival, best] : [best, rival];
    const announced = latest.said.announcesChange;
    const definite = sortOf(best) !== "other";
    // Two of three: it is stated again, a change is announced, and the values are names or numbers.
    if (states(earlier) && Number(states(latest)) + Number(announced) + Number(definite) >= 2) return [latest, earlier];
  }
  return undefined;
}
