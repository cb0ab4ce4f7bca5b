import type { Result } from "../core/result.js";
import type { CheckedTurn } from "../core/turn.js";
import type { Budget } from "../core/usage.js";
import type { Question } from "./datasets/dataset.js";
import type { Selection } from "./selection.js";

export type MetricName =
  | "wrongAnswered"
  | "incomplete"
  | "answered"
  | "goldCited"
  | "answeredUnanswerable"
  | "recall5"
  | "recall10"
  | "recall25"
  | "heldWhole"
  | "heldSentence"
  | "allGold10"
  | "recall"
  | "f2"
  | "f1"
  | "exact"
  | "accuracy"
  | "rubric"
  | "rightUnknown"
  | "wrongUnknown"
  | "failed"
  | "modelCalls"
  | "inputTokens"
  | "outputTokens"
  | "p50"
  | "p95";

/** An estimate with its 95% bootstrap interval. */
export interface Interval {
  value: number;
  low: number;
  high: number;
}

export interface Figure extends Interval {
  /** The questions that it rests on. */
  n: number;
  /** This figure less the baseline's, on the same questions. */
  difference?: Interval;
}

/** The graded answers whose confidence lies between `from` and `to`. */
export interface CalibrationBin {
  from: number;
  to: number;
  n: number;
  /** Their mean confidence. */
  confidence: number;
  /** The share of them that were not wrong. */
  observed: number;
}

/** A cell's figures for all questions, a group of types, or one type. A metric that does not apply is absent. */
export interface Row {
  name: string;
  types: string[];
  questions: number;
  figures: Partial<Record<MetricName, Figure>>;
  /** Absent where no graded answer states a confidence. */
  calibration?: CalibrationBin[];
}

export interface Cost {
  modelCalls: number;
  inputTokens: number;
  outputTokens: number;
  ms: number;
}

/** A piece of evidence. One of the conversation's own turns is given by its id alone. */
export interface Evidence {
  id: string;
  kind?: string;
  text?: string;
  sources?: string[];
  speaker?: string;
  at?: string;
}

/** The judge's ruling, or why it gave none. */
export interface Verdict {
  correct?: boolean;
  /** Not correct, but right as far as it goes. */
  incomplete?: boolean;
  /** For each check of the question's rubric. */
  passed?: boolean[];
  reason: string;
}

export type Grader = "judge" | "exact" | "f1";

export interface Grade {
  wrong: boolean;
  by: Grader;
}

/** What one cell made of one question. */
export interface Run {
  question: string;
  /** Absent if the run failed. */
  result?: Omit<Result, "evidence" | "usage"> & { evidence: Evidence[] };
  error?: string;
  cost: Cost;
  verdict?: Verdict;
  /** Only for an answer, `partial` or not, to an answerable question. */
  grade?: Grade;
  scores: Partial<Record<MetricName, number>>;
}

/** A controller on a backend, or a baseline, which has no backend. */
export interface Cell {
  name: string;
  controller: string;
  backend?: string;
  /** The backend's total over all conversations. Cells on one backend share it. */
  ingestion: Cost;
  /** The first is "all". */
  rows: Row[];
  /** In the order of `questions`. */
  runs: Run[];
}

/** Everything but the data that decides what a run measures. */
export interface Settings extends Selection {
  controllers: string[];
  backends: string[];
  baselines: string[];
  model: string;
  judge?: string;
  embeddings: string;
  promptTokens?: number;
  budget?: Budget;
  /** How many questions were answered at once, which bears on latency. */
  concurrency: number;
}

/** What `evaluate` resolves to. Plain JSON. */
export interface Evaluation {
  format: 1;
  /** Of this package. */
  version: string;
  finished: string;
  data: { name: string; hash: string; questions: number };
  settings: Settings;
  /** The name of the cell that differences are taken from. */
  baseline: string;
  cells: Cell[];
  questions: (Question & { conversation: string })[];
  /** Only the turns that a label or some evidence points to. */
  conversations: { id: string; turns: CheckedTurn[] }[];
  /** What degraded during ingestion or judging. Each run has its own warnings too. */
  warnings: string[];
}
