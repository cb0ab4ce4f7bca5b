import { compact } from "../core/fields.js";
import type { Conversation, Dataset, Question } from "./datasets/dataset.js";
import { type Grading, matchOf, saidIn } from "./grades.js";
import { goldHeld } from "./held.js";
import { f2, mean, recall, sourceTurns } from "./metrics.js";
import type { MetricName, Run } from "./results.js";

export interface Metric {
  label: string;
  /** A share runs from 0 to 1 and is shown out of 100. */
  unit: "share" | "count" | "ms";
  better: "higher" | "lower";
  /** The figure is this quantile of the questions' scores, rather than their mean. */
  quantile?: number;
  /** It tells how far the status "answered" can be trusted. Reports show these first. */
  trust?: boolean;
}

export const METRICS: Record<MetricName, Metric> = {
  wrongAnswered: { label: "Wrong when answered", unit: "share", better: "lower", trust: true },
  incomplete: { label: "Incomplete when answered", unit: "share", better: "lower", trust: true },
  answered: { label: "Answered", unit: "share", better: "higher", trust: true },
  goldCited: { label: "Gold turn cited", unit: "share", better: "higher", trust: true },
  answeredUnanswerable: { label: "Unanswerable, yet answered", unit: "share", better: "lower", trust: true },
  recall5: { label: "Recall@5", unit: "share", better: "higher" },
  recall10: { label: "Recall@10", unit: "share", better: "higher" },
  recall25: { label: "Recall@25", unit: "share", better: "higher" },
  heldWhole: { label: "Gold turns held", unit: "share", better: "higher" },
  heldSentence: { label: "Gold sentences held", unit: "share", better: "higher" },
  allGold10: { label: "All gold@10", unit: "share", better: "higher" },
  recall: { label: "Recall", unit: "share", better: "higher" },
  f2: { label: "F2", unit: "share", better: "higher" },
  f1: { label: "Token F1", unit: "share", better: "higher" },
  exact: { label: "Exact", unit: "share", better: "higher" },
  accuracy: { label: "Accuracy", unit: "share", better: "higher" },
  rubric: { label: "Rubric", unit: "share", better: "higher" },
  rightUnknown: { label: "Right unknown", unit: "share", better: "higher" },
  wrongUnknown: { label: "Wrong unknown", unit: "share", better: "lower" },
  failed: { label: "Failed", unit: "share", better: "lower" },
  modelCalls: { label: "Model calls", unit: "count", better: "lower" },
  inputTokens: { label: "Tokens in", unit: "count", better: "lower" },
  outputTokens: { label: "Tokens out", unit: "count", better: "lower" },
  p50: { label: "p50 latency", unit: "ms", better: "lower", quantile: 0.5 },
  p95: { label: "p95 latency", unit: "ms", better: "lower", quantile: 0.95 },
};

export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];

interface Rules extends Grading, Pick<Dataset, "scoresSets" | "scoresChains"> {
  retrieves: boolean;
  /** Baselines do not. */
  cites: boolean;
  /** The turns that a question is about, if the evidence is a block of `recallContext`. */
  turnsBehindBlock?: (question: Question) => Conversation["turns"];
}

function evidenceScores({ result }: Run, question: Question, rules: Rules): Run["scores"] {
  const gold = question.evidence;
  if (!rules.retrieves || gold.length === 0) return {};
  const { evidence = [], citations = [] } = result ?? {};
  const turns = sourceTurns(evidence);
  const cited = sourceTurns(citations.map(({ id }) => evidence.find((record) => record.id === id) ?? { id }));
  return {
    recall5: recall(turns, gold, 5),
    recall10: recall(turns, gold, 10),
    recall25: recall(turns, gold, 25),
    ...(rules.turnsBehindBlock && goldHeld(evidence, question, rules.turnsBehindBlock(question))),
    ...(rules.scoresChains && { allGold10: Number(recall(turns, gold, 10) === 1) }),
    ...(rules.scoresSets && { recall: recall(turns, gold), f2: f2(turns, gold) }),
    ...(rules.cites && { goldCited: Number(cited.some((id) => gold.includes(id))) }),
  };
}

/** An answer that the judge failed on is left out. */
function judgedScores(run: Run, { answer, rubric }: Question): Run["scores"] {
  if (answer === undefined && !rubric) return {};
  if (saidIn(run) === undefined) return { accuracy: 0, rubric: rubric && 0 };
  const { correct, passed } = run.verdict ?? {};
  return correct === undefined ? {} : { accuracy: Number(correct), rubric: passed && mean(passed.map(Number)) };
}

function statusScores({ result, grade, verdict }: Run, { unanswerable }: Question): Run["scores"] {
  const unknown = Number(result?.status === "unknown");
  const answered = Number(result?.status === "answered");
  if (unanswerable) return { rightUnknown: unknown, answeredUnanswerable: answered };
  if (!answered || !grade) return { wrongUnknown: unknown, answered };
  const incomplete = grade.by === "judge" ? Number(verdict?.incomplete === true) : undefined;
  return { wrongUnknown: unknown, answered, wrongAnswered: Number(grade.wrong), incomplete };
}

/** One graded run's scores. A failed run earns nothing, and stays in every average over questions. */
export function score(run: Run, question: Question, rules: Rules): Run["scores"] {
  const { result, cost } = run;
  return compact({
    ...evidenceScores(run, question, rules),
    ...matchOf(saidIn(run), question, rules),
    ...(rules.judged && judgedScores(run, question)),
    ...statusScores(run, question),
    failed: Number(!result),
    modelCalls: cost.modelCalls,
    inputTokens: cost.inputTokens,
    outputTokens: cost.outputTokens,
    p50: cost.ms,
    p95: cost.ms,
  });
}
