import type { Analysis } from "../../../core/english/question.js";
import { type Doubt, doubt, isUsable } from "./abstention.js";
import { LIST_TURNS } from "./list.js";
import type { Reading } from "./reading.js";
import { type AnswerSpan, findSpans } from "./spans.js";
import { findSupport, type Support } from "./support.js";

/** Turns that the reader reads for a single answer. */
const READ_TURNS = 3;
/** How far under the best sentence somebody else's may be, and still be read. */
const RIVAL_MARGIN = 1;
/** The reader's margin for a sentence that it has not read is minus this. */
const LEAST_MARGIN = 10;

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
  const found = await findSupport(question, records, asked.clock, models);
  const supports = found.filter(isUsable);
  const readable = question.form !== "when" && question.form !== "yes-no";
  const turns = wantsList(question) ? LIST_TURNS : READ_TURNS;
  const spans = readable ? await findSpans(question, supports, turns, records, models) : [];
  // Would the question be answered better if it were about the other speaker?
  const rival = found.find(({ signals, score }) => !signals.own && score > (supports[0]?.score ?? 0) - RIVAL_MARGIN);
  const asTheirs = { ...question, subjects: [rival?.record.speaker ?? ""] };
  const theirs =
    readable && rival && question.subjects.length > 0 ? await findSpans(asTheirs, [rival], 1, records, models) : [];
  const weighed = found.map((support) => {
    const own = [...spans, ...theirs].filter(
      ({ record, quote }) => record === support.record && quote === support.sentence.text,
    );
    const margin = Math.max(-LEAST_MARGIN, ...own.map((span) => span.margin));
    return { ...support, signals: { ...support.signals, readMargin: readable ? margin / LEAST_MARGIN : 0 } };
  });
  return { weighed, supports, spans, ...doubt(question, weighed, spans, records) };
}
