import type { Analysis } from "../../../core/english/question.js";
import { type Doubt, doubt, isUsable } from "./abstention.js";
import { LIST_TURNS } from "./list.js";
import type { Reading } from "./reading.js";
import { type AnswerSpan, findSpans } from "./spans.js";
import { findSupport, type Support } from "./support.js";

/** Turns that the reader reads for a single answer. */
const READ_TURNS = 4;

/** What the records hold on a question, before anything is concluded from it. */
export interface Survey extends Doubt {
  /** Every sentence that was weighed, also those about other people. Best first. */
  weighed: Support[];
  /** Those that an answer may be read from. */
  supports: Support[];
  spans: AnswerSpan[];
}

export const wantsList = ({ several, form }: Analysis): boolean => several && form !== "count";

export async function survey(question: Analysis, { asked, records, models }: Reading): Promise<Survey> {
  const weighed = await findSupport(question, records, asked.clock, models);
  const supports = weighed.filter(isUsable);
  const readable = question.form !== "when" && question.form !== "yes-no";
  const turns = wantsList(question) ? LIST_TURNS : READ_TURNS;
  const spans = readable ? await findSpans(question, supports, turns, records, models) : [];
  return { weighed, supports, spans, ...doubt(question, weighed, spans, records) };
}
