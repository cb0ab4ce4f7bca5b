/** @import { Cell, Evaluation, Figure, MetricName } from "../../results.js" */
/** @import { Metric } from "../../scores.js" */
import { duration, el, rounded } from "./dom.js";

/** @typedef {Evaluation & { metrics: Record<MetricName, Metric>, grading?: string }} Report */

/**
 * What the reader has chosen to look at.
 * @typedef {object} Choice
 * @property {MetricName} metric
 * @property {MetricName} cost
 * @property {number} row
 * @property {Cell} cell
 * @property {number} [question]
 * @property {string} search
 * @property {boolean} missesOnly
 * @property {number} listed
 */

/** @typedef {Choice & { report: Report, choose(changes: Partial<Choice>): void }} View */

/** @type {(view: View, cell: Cell, metric?: MetricName) => Figure | undefined} */
export const figureOf = (view, cell, metric = view.metric) => cell.rows[view.row]?.figures[metric];

/** @type {(value: number, metric: Metric) => string} */
export const written = (value, { unit }) =>
  unit === "share" ? (100 * value).toFixed(1) : unit === "ms" ? duration(value) : rounded(value);

/** @type {(figure: { low: number, high: number, n?: number }, metric: Metric) => string} */
export const range = ({ low, high, n }, metric) =>
  n === 1 ? "one question" : `${written(low, metric)} to ${written(high, metric)}`;

/**
 * The paired difference from the baseline, coloured only when its interval leaves out zero.
 * @type {(figure: Figure, metric: Metric) => Element | undefined}
 */
export function differenceView({ difference, n }, metric) {
  if (!difference) return undefined;
  const { value, low, high } = difference;
  const unsure = n === 1 || (low <= 0 && high >= 0);
  const verdict = unsure ? "level" : value > 0 === (metric.better === "higher") ? "better" : "worse";
  const title = `Difference from the baseline: ${range(difference, metric)}`;
  return el(`span.difference.${verdict}`, { title }, value < 0 ? "−" : "+", written(Math.abs(value), metric));
}

/**
 * Places figures on the colour scale, from 0 for the worst to 1 for the best.
 * @type {(figures: (Figure | undefined)[], metric: Metric) => (value: number) => number}
 */
export function heatScale(figures, { better }) {
  const values = figures.flatMap((figure) => figure?.value ?? []);
  const signed = values.map((value) => (better === "higher" ? value : -value));
  const best = Math.max(...signed);
  // At least 20 points wide, so that noise does not look like a landslide.
  const span = Math.max(0.2, best - Math.min(...signed));
  return (value) => 1 - (best - (better === "higher" ? value : -value)) / span;
}

/** @type {(label: string, options: string[], chosen: number, choose: (index: number) => void) => Element} */
export const menu = (label, options, chosen, choose) =>
  el(
    "select",
    {
      id: label.replaceAll(" ", "-"),
      "aria-label": label,
      change: ({ target }) => target instanceof HTMLSelectElement && choose(target.selectedIndex),
    },
    options.map((option, index) => el("option", { selected: index === chosen }, option)),
  );

/** @type {(view: View, label: string) => Element} */
export function typeMenu({ cell, row, choose }, label) {
  const types = cell.rows.map(({ name, questions }, index) => `${index === 0 ? "All types" : name} (${questions})`);
  return menu(label, types, row, (index) => choose({ row: index }));
}

/** @type {(title: string, aside: Node | string, ...body: (Node | false)[]) => Element} */
export const card = (title, aside, ...body) =>
  el("section.card", {}, el("div.card-head", {}, el("h2", {}, title), el("span", {}, aside)), body);
