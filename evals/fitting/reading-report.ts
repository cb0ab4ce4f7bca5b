import { type Verdict as Settled, settle } from "../../controllers/shared/draft.js";
import { readAnswer } from "../../controllers/shared/reading/read.js";
import { mean, tokenF1 } from "../metrics.js";
import type { Folds } from "./reading-folds.js";
import type { Labelled } from "./readings.js";
import type { Verdict, Verdicts } from "./verdicts.js";

export interface Outcome extends Settled {
  reading: Labelled;
  verdict?: Verdict;
}

const BINS = 5;

/** Reads each question with the weights that were fitted without its conversation. */
export async function heldOutOutcomes(readings: readonly Labelled[], folds: Folds, verdicts: Verdicts) {
  const outcomes: Outcome[] = [];
  for (const reading of readings) {
    folds.use(reading.fold);
    const result = settle(await readAnswer(reading.asked, reading.records, reading.models), reading.records);
    outcomes.push({
      ...result,
      reading,
      verdict: result.status === "unknown" ? undefined : verdicts.on(reading.label, result.text),
    });
  }
  return outcomes;
}

const percent = (some: readonly Outcome[], score: (outcome: Outcome) => number | boolean) =>
  Number((100 * mean(some.map((outcome) => Number(score(outcome))))).toFixed(1));
const isWrong = ({ verdict }: Outcome) => verdict === "wrong";

function summary(all: readonly Outcome[]) {
  const answered = all.filter(({ status }) => status === "answered");
  const fair = all.filter(({ reading }) => !reading.label.unanswerable);
  return {
    n: all.length,
    f1: percent(fair, ({ status, text, reading }) => status !== "unknown" && tokenF1(text, reading.label.answer ?? "")),
    right: percent(fair, ({ verdict }) => verdict === "correct"),
    unknown: percent(all, ({ status }) => status === "unknown"),
    answered: percent(all, ({ status }) => status === "answered"),
    "wrong when answered": percent(answered, isWrong),
    "gold cited": percent(fair, ({ citations, reading }) =>
      citations.some(({ id }) => reading.label.evidence.includes(id)),
    ),
  };
}

/** For each bin of confidence: what it promised, what was observed, and of how many answers. */
function calibration(all: readonly Outcome[]) {
  const binOf = ({ confidence = -1 }: Outcome) => Math.min(BINS - 1, Math.floor(confidence * BINS));
  return Array.from({ length: BINS }, (_, bin) => {
    const some = all.filter((outcome) => binOf(outcome) === bin);
    const [promised, observed] = [
      percent(some, ({ confidence = 0 }) => confidence),
      percent(some, (one) => !isWrong(one)),
    ];
    return some.length > 0 ? `${promised} / ${observed} (${some.length})` : "";
  });
}

export function printReport(outcomes: readonly Outcome[]): void {
  const rowOf = ({ reading: { set, label } }: Outcome) => `${set}: ${label.unanswerable ? label.type : "answerable"}`;
  const rows = [...new Set(outcomes.map(rowOf))]
    .sort()
    .map((row) => [row, outcomes.filter((one) => rowOf(one) === row)] as const);
  console.table(Object.fromEntries(rows.map(([row, all]) => [row, summary(all)])));
  console.log("Confidence, promised / observed:");
  console.table(
    Object.fromEntries(rows.flatMap(([row, all]) => (row.endsWith(": answerable") ? [[row, calibration(all)]] : []))),
  );
}
