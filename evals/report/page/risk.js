/** @import { Cell } from "../../results.js" */
/** @import { View } from "./view.js" */
import { axis, chart, hueOf, PLOT, pointViews } from "./chart.js";
import { el } from "./dom.js";
import { card, figureOf, written } from "./view.js";

/** A share of fewer answers than this is mostly noise, so a curve starts here. */
const FEWEST_ANSWERS = 10;

/**
 * What a caller would get by taking every answer, `partial` or not, down to each level of confidence in turn.
 * @type {(view: View, cell: Cell) => { coverage: number, risk: number }[]}
 */
function riskCurve({ report, row }, cell) {
  const types = cell.rows[row]?.types ?? [];
  const asked = report.questions.flatMap(({ type, unanswerable }, index) =>
    types.includes(type) && !unanswerable ? (cell.runs[index] ?? []) : [],
  );
  const ranked = asked
    .flatMap(({ result, grade }) => (result?.confidence === undefined ? [] : { ...result, grade }))
    .filter(({ status }) => status !== "unknown")
    .sort((a, b) => (b.confidence ?? 0) - (a.confidence ?? 0));
  let graded = 0;
  let wrong = 0;
  return ranked.flatMap(({ confidence, grade }, index) => {
    if (grade) graded++;
    if (grade?.wrong) wrong++;
    const isTied = ranked[index + 1]?.confidence === confidence;
    return isTied || graded < FEWEST_ANSWERS ? [] : { coverage: (index + 1) / asked.length, risk: wrong / graded };
  });
}

/** @param {View} view */
export function riskPlot(view) {
  const { cells, metrics } = view.report;
  const title = "Risk against coverage";
  const points = cells.flatMap((cell) => {
    const [risk, coverage] = [figureOf(view, cell, "wrongAnswered"), figureOf(view, cell, "answered")];
    if (!risk || !coverage) return [];
    const [answered, wrong] = [coverage, risk].map(({ value }) => written(value, metrics.answered));
    const { low, high } = risk;
    return { cell, x: coverage.value, y: risk.value, low, high, title: `answers ${answered}%, ${wrong}% wrongly` };
  });
  const curves = cells.map((cell) => ({ cell, steps: riskCurve(view, cell) })).filter(({ steps }) => steps.length > 1);
  if (points.length + curves.length === 0) return card(title, "", el("p.empty", {}, "No answer was graded here."));

  const risks = [...points.map(({ high }) => high), ...curves.flatMap(({ steps }) => steps.map(({ risk }) => risk))];
  const x = axis([0, 1], PLOT.left + 12, PLOT.right - 18);
  const y = axis([0, ...risks], PLOT.bottom, PLOT.top);
  const lines = curves.map(({ cell, steps }) =>
    el(`polyline.curve.${cell === view.cell ? "chosen" : ""}`, {
      "--hue": hueOf(view, cell),
      points: steps.map(({ coverage, risk }) => `${x.at(coverage).toFixed(1)},${y.at(risk).toFixed(1)}`).join(" "),
    }),
  );
  const across = { ...x, title: "Answerable questions that get an answer (%)" };
  const legend = [
    "A dot counts the “answered” results.",
    lines.length > 0 && " A line takes every answer, “partial” too, from the most confident down.",
  ];
  return card(
    title,
    "Lower and further right is better",
    chart("risk", across, { ...y, title: "Answers that are wrong (%)" }, lines, pointViews(view, points, x, y)),
    el("p.caption", {}, legend),
  );
}
