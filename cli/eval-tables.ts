import { gradingNote } from "../evals/grades.js";
import type { Cell, Evaluation, Figure, Interval, MetricName } from "../evals/results.js";
import { METRIC_NAMES, METRICS } from "../evals/scores.js";
import type { Style } from "./terminal.js";
import { count, number, safeLine } from "./text.js";

interface Entry {
  text: string;
  paint?: (text: string) => string;
}

const SHORT_LABELS: Partial<Record<MetricName, string>> = {
  wrongAnswered: "Wrong if ans.",
  incomplete: "Incomplete",
  goldCited: "Gold cited",
  answeredUnanswerable: "Ans. unanswerable",
  heldWhole: "Held",
  heldSentence: "Sentence held",
  allGold10: "All@10",
  recall5: "R@5",
  recall10: "R@10",
  recall25: "R@25",
  f1: "F1",
  rightUnknown: "Right unk.",
  wrongUnknown: "Wrong unk.",
  modelCalls: "Calls",
  p50: "p50 ms",
  p95: "p95 ms",
};

/** All of them would not fit beside the other measures. */
const TRUST_BY_TYPE: MetricName[] = ["wrongAnswered", "answered"];

function written(value: number, metric: MetricName): string {
  if (METRICS[metric].unit === "share") return (100 * value).toFixed(1);
  return value.toLocaleString("en", { maximumFractionDigits: value < 10 ? 1 : 0 });
}

function withMargin({ value, low, high }: Interval, metric: MetricName, signed = false): string {
  const sign = value < 0 ? "-" : signed ? "+" : "";
  const margin = written((high - low) / 2, metric).padEnd(METRICS[metric].unit === "share" ? 4 : 0);
  return `${sign}${written(Math.abs(value), metric)} ±${margin}`;
}

const level = (figure: Figure | undefined, metric: MetricName): Entry => ({
  // One question has no spread to show.
  text: !figure ? "" : figure.n > 1 ? withMargin(figure, metric) : written(figure.value, metric),
});

function change(figure: Figure | undefined, metric: MetricName, style: Style): Entry {
  const gap = figure?.difference;
  if (!gap) return { text: "" };
  const isBetter = gap.value > 0 === (METRICS[metric].better === "higher");
  const paint = gap.low <= 0 && gap.high >= 0 ? style.dim : isBetter ? style.green : style.red;
  return { text: withMargin(gap, metric, true), paint };
}

/** Names on the left, figures on the right. */
function table(heads: string[], rows: [name: string, ...figures: Entry[]][], style: Style): string[] {
  const lines: Entry[][] = [
    heads.map((text) => ({ text, paint: style.bold })),
    ...rows.map(([text, ...figures]) => [{ text }, ...figures]),
  ];
  const widths = heads.map((_, column) => Math.max(...lines.map((line) => line[column]?.text.length ?? 0)));
  const padded = ({ text, paint = String }: Entry, column: number) =>
    paint(column === 0 ? text.padEnd(widths[0] ?? 0) : text.padStart(widths[column] ?? 0));
  return ["", ...lines.map((line) => line.map(padded).join("  ").trimEnd())];
}

/** For each cell whose answers state a confidence: how often they were not wrong, beside how often they said. */
function calibrationTables(cells: Cell[], style: Style): string[] {
  return cells.flatMap(({ name, rows }) => {
    const bins = (rows[0]?.calibration ?? []).map(({ from, to, n, confidence, observed }): [string, ...Entry[]] => [
      `${Math.round(100 * from)} to ${Math.round(100 * to)}`,
      ...[number(n), written(confidence, "answered"), written(observed, "answered")].map((text) => ({ text })),
    ]);
    const heads = [`Confidence of ${safeLine(name)}`, "Answers", "Stated", "Not wrong"];
    return bins.length > 0 ? table(heads, bins, style) : [];
  });
}

/** Tables of each question type, then of all questions: answer quality, the other measures, calibration and cost. */
export function renderEvaluation({ data, settings, cells, questions, baseline }: Evaluation, style: Style): string[] {
  const overall = (cell: Cell, metric: MetricName) => cell.rows[0]?.figures[metric];
  const isSpent = (metric: MetricName) => cells.some((cell) => overall(cell, metric)?.value);
  const shares = METRIC_NAMES.filter((metric) => METRICS[metric].unit === "share")
    .filter((metric) => cells.some((cell) => overall(cell, metric)))
    .filter((metric) => metric !== "failed" || isSpent(metric));
  const trust = shares.filter((metric) => METRICS[metric].trust);
  const quality = shares.filter((metric) => !METRICS[metric].trust);
  const cost = METRIC_NAMES.filter((metric) => METRICS[metric].unit !== "share" && isSpent(metric));
  const labels = (metrics: MetricName[]) => metrics.map((metric) => SHORT_LABELS[metric] ?? METRICS[metric].label);
  const rows = (some: Cell[], entries: (cell: Cell) => Entry[]) =>
    some.map((cell): [string, ...Entry[]] => [safeLine(cell.name), ...entries(cell)]);
  const levels = (metrics: MetricName[], row: number) => (cell: Cell) =>
    metrics.map((metric) => level(cell.rows[row]?.figures[metric], metric));

  const ingestion = ({ ingestion: { ms, modelCalls, inputTokens, outputTokens } }: Cell): Entry => {
    const spent = modelCalls ? `${count(modelCalls, "call")}, ${count(inputTokens + outputTokens, "token")}, ` : "";
    return { text: `${spent}${(ms / 1_000).toFixed(1)} s` };
  };
  const costs = rows(cells, (cell) => [...levels(cost, 0)(cell), ingestion(cell)]);
  const withChanges = (title: string, metrics: MetricName[]) => {
    const changed = metrics.filter((metric) => cells.some((cell) => overall(cell, metric)?.difference));
    const changes = rows(cells.slice(1), (cell) =>
      changed.map((metric) => change(overall(cell, metric), metric, style)),
    );
    return [
      ...table([title, ...labels(metrics)], rows(cells, levels(metrics, 0)), style),
      ...(changed.length > 0 ? table([`Against ${safeLine(baseline)}`, ...labels(changed)], changes, style) : []),
    ];
  };
  const byType = (cells[0]?.rows ?? []).slice(1).flatMap(({ name, questions }, index) => {
    const metrics = [...TRUST_BY_TYPE, ...quality].filter((metric) =>
      cells.some((cell) => cell.rows[index + 1]?.figures[metric]),
    );
    const heads = [`${safeLine(name)} (${number(questions)})`, ...labels(metrics)];
    return table(heads, rows(cells, levels(metrics, index + 1)), style);
  });

  const facts = [
    `${number(questions.length)} of ${count(data.questions, "question")}`,
    `model ${settings.model}`,
    ...(settings.judge ? [`judge ${settings.judge}`] : []),
    `seed ${settings.seed}`,
    `data ${data.hash.slice(0, 8)}`,
  ];
  const grading = gradingNote(cells.flatMap(({ runs }) => runs));
  const notes = [...(grading ? [grading] : []), "± is half the width of the 95% bootstrap interval."];
  return [
    `${style.bold(safeLine(data.name))} ${style.dim(safeLine(`· ${facts.join(" · ")}`))}`,
    ...byType,
    ...withChanges("Answer quality", trust),
    ...withChanges("All questions", quality),
    ...calibrationTables(cells, style),
    ...table(["Per question", ...labels(cost), "All ingestion"], costs, style),
    "",
    ...notes.map((note) => style.dim(note)),
  ];
}

/** What a reader of the tables must know: what degraded, and what failed. */
export function troublesOf({ cells, warnings }: Evaluation): { warnings: string[]; failures?: string } {
  const runs = cells.flatMap((cell) => cell.runs);
  const heard = runs.flatMap(({ result }) => result?.warnings ?? []);
  const degraded = [...new Set(heard.map(({ code }) => code))].map((code) => {
    const alike = heard.filter((warning) => warning.code === code);
    return `${alike[0]?.message} (${code}, ${count(alike.length, "time")})`;
  });
  const errors = cells.flatMap(({ name, runs }) =>
    runs.flatMap(({ error }) => (error === undefined ? [] : `${name}: ${error}`)),
  );
  const failures =
    errors[0] && `${number(errors.length)} of ${count(runs.length, "run")} failed, and scored 0. ${errors[0]}`;
  return { warnings: [...warnings, ...degraded], failures };
}
