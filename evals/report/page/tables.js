/** @import { Cell, Figure, MetricName } from "../../results.js" */
/** @import { Metric } from "../../scores.js" */
/** @import { View } from "./view.js" */
import { counted, duration, el } from "./dom.js";
import { card, differenceView, figureOf, range, typeMenu, written } from "./view.js";

/** @type {(figure: Figure | undefined, metric: Metric) => Element} */
const figureCell = (figure, metric) =>
  figure
    ? el(
        "td",
        { title: counted(figure.n, "question") },
        el("b", {}, written(figure.value, metric)),
        differenceView(figure, metric),
        el("small", {}, range(figure, metric)),
      )
    : el("td", {}, "–");

/** @type {(view: View, heads: string[], cellsOf: (cell: Cell) => Element[]) => Element} */
function table(view, heads, cellsOf) {
  const head = ["", ...heads].map((text) => el("th", { scope: "col" }, text));
  const rows = view.report.cells.map((cell) =>
    el(`tr.${cell === view.cell ? "chosen" : ""}`, {}, el("th", { scope: "row" }, cell.name), cellsOf(cell)),
  );
  return el("div.scroll", {}, el("table", {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, rows)));
}

/** @type {MetricName[]} */
const ANSWER_SCORES = ["accuracy", "exact", "f1"];

/**
 * How far "answered" can be trusted, beside the best score of all answers that there is.
 * @param {View} view
 */
export function answerTable(view) {
  const { cells, metrics, grading } = view.report;
  /** @param {MetricName} name */
  const applies = (name) => cells.some((cell) => figureOf(view, cell, name));
  const trust = /** @type {MetricName[]} */ (Object.keys(metrics)).filter((name) => metrics[name].trust);
  const names = [...trust.filter(applies), ...ANSWER_SCORES.filter(applies).slice(0, 1)];
  const heads = names.map((name) => metrics[name].label);
  const body = table(view, heads, (cell) => names.map((name) => figureCell(figureOf(view, cell, name), metrics[name])));
  body.classList.add("answers");
  const meaning =
    "“Answered” is the percentage of answerable questions that got that status, not “partial” or “unknown”. ";
  const caption = el("p.caption", {}, meaning, grading);
  return card("Answer quality", typeMenu(view, "Answers to"), body, caption);
}

/** @param {View} view */
export function typeTable(view) {
  const { cells, metrics } = view.report;
  const metric = metrics[view.metric];
  const rows = view.cell.rows
    .map(({ name }, index) => {
      const n = Math.max(...cells.map((cell) => cell.rows[index]?.figures[view.metric]?.n ?? 0));
      return { name, index, n };
    })
    .filter(({ n }) => n > 0);
  const heads = rows.map(({ name, n }) => `${name} (${n.toLocaleString("en")})`);
  const body = table(view, heads, (cell) =>
    rows.map(({ index }) => figureCell(cell.rows[index]?.figures[view.metric], metric)),
  );
  return view.cell.rows.length > 1 && card("By question type", metric.label, body);
}

/** @param {Cell} cell */
const ingestionCell = ({ ingestion: { ms, modelCalls, inputTokens, outputTokens } }) =>
  el(
    "td",
    {},
    el("b", {}, duration(ms)),
    el("small", {}, `${counted(modelCalls, "call")}, ${counted(inputTokens + outputTokens, "token")}`),
  );

/** @param {View} view */
export function figureTables(view) {
  const { cells, metrics } = view.report;
  const names = /** @type {MetricName[]} */ (Object.keys(metrics));
  /** @param {MetricName} name */
  const matters = (name) =>
    cells.some((cell) => {
      const figure = figureOf(view, cell, name);
      return metrics[name].unit === "count" || name === "failed" ? figure?.value : figure;
    });
  const shares = names.filter((name) => metrics[name].unit === "share" && !metrics[name].trust && matters(name));
  const costs = names.filter((name) => metrics[name].unit !== "share" && matters(name));
  /** @type {(some: MetricName[]) => string[]} */
  const labels = (some) => some.map((name) => metrics[name].label);
  /** @type {(some: MetricName[], cell: Cell) => Element[]} */
  const figures = (some, cell) => some.map((name) => figureCell(figureOf(view, cell, name), metrics[name]));
  const quality = table(view, labels(shares), (cell) => figures(shares, cell));
  const cost = table(view, [...labels(costs), "Ingestion"], (cell) => [...figures(costs, cell), ingestionCell(cell)]);
  return [
    card("Other measures", `Question type: ${view.cell.rows[view.row]?.name}`, quality),
    card("Cost", "Per question, and for all ingestion", cost),
  ];
}
