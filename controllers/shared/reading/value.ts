import type { Analysis } from "../../../core/english/question.js";
import type { Stated } from "../support/fault.js";
import { historyOf } from "./change.js";
import { cite, type Finding, quoted, type Reading, withEarlier } from "./reading.js";
import type { AnswerSpan } from "./spans.js";

const ENDED = "What is so now. This says that the earlier answer no longer holds.";
const CONFLICT = "Which of the two holds. Both were said, and neither says that it replaces the other.";

/** The value that holds now, with the one that it replaced. */
export async function readValue(
  question: Analysis,
  span: Stated,
  spans: readonly AnswerSpan[],
  reading: Reading,
): Promise<Finding> {
  const { latest, earlier, conflict, gaps, challenger, ended, settled, threat } = await historyOf(
    question,
    span,
    spans,
    reading,
  );
  if (ended) return { ...quoted(ended, ENDED), citations: cite([ended, latest]) };
  return {
    ...withEarlier(latest.text, earlier?.text),
    citations: cite([latest, earlier, challenger].filter((claim) => claim !== undefined)),
    gaps: conflict ? [CONFLICT] : gaps,
    // The signs of a value that was replaced show that it was the right one to follow.
    value: span,
    signals: { replaced: latest !== span, unsettled: 1 - settled, threat },
  };
}
