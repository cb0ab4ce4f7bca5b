/** @import { MetricName } from "../../results.js" */
/** @import { Choice, Report, View } from "./view.js" */
import { calibrationTable } from "./calibration.js";
import { counted, el, embeddedJson } from "./dom.js";
import { heatMap } from "./heat-map.js";
import { plot } from "./plot.js";
import { PAGE_SIZE, questionBrowser } from "./questions.js";
import { riskPlot } from "./risk.js";
import { answerTable, figureTables, typeTable } from "./tables.js";
import { typeMenu } from "./view.js";

/** @type {MetricName[]} */
const HEADLINES = ["accuracy", "exact", "f2", "f1", "recall10", "rightUnknown"];

/** @type {(report: Report, metric: MetricName) => boolean} */
const measured = ({ cells }, metric) => cells.some(({ rows }) => rows[0]?.figures[metric]);

/** @param {Report} report */
function header({ data, settings, questions, finished }) {
  const part = questions.length < data.questions ? `${questions.length.toLocaleString("en")} of ` : "";
  const facts = [
    part + counted(data.questions, "question"),
    `model: ${settings.model}`,
    settings.judge && `judge: ${settings.judge}`,
    `seed: ${settings.seed}`,
    `data: ${data.hash.slice(0, 8)}`,
    finished.slice(0, 10),
  ];
  const chips = facts.map((fact) => fact && el("span", {}, fact));
  const title = el("div", {}, el("div.brand", {}, "recollect eval"), el("h1", {}, data.name));
  return el("header", {}, title, el("div.facts", {}, chips));
}

/** @param {Report} report */
function troubles({ cells, warnings }) {
  const failures = cells.flatMap(({ name, runs }) => {
    const errors = runs.flatMap(({ error }) => error ?? []);
    return errors.length > 0 ? `${name}: ${counted(errors.length, "question")} failed. ${errors[0]}` : [];
  });
  return [...failures, ...warnings].map((message) => el("p.failure", {}, message));
}

/** @param {View} view */
function answerQuality(view) {
  const { report } = view;
  // Results that an earlier version saved have no such figures.
  if (!measured(report, "answered") && !measured(report, "answeredUnanswerable")) return [];
  return [answerTable(view), report.grading && el("div.overview", {}, riskPlot(view), calibrationTable(view))];
}

/** @param {View} view */
function controls(view) {
  const { report, metric, choose } = view;
  const buttons = /** @type {MetricName[]} */ (Object.keys(report.metrics))
    .filter((name) => report.metrics[name].unit === "share" && name !== "failed" && measured(report, name))
    .map((name) =>
      el(
        "button",
        { id: name, "aria-pressed": name === metric, click: () => choose({ metric: name }) },
        report.metrics[name].label,
      ),
    );
  const types = typeMenu(view, "Question type");
  return el("nav", {}, el("div.segments", { role: "group", "aria-label": "Metric" }, buttons), types);
}

/** @param {Report} report */
const footer = ({ settings, version, data, baseline }) =>
  el(
    "footer",
    {},
    el(
      "p",
      {},
      `Ranges are 95% bootstrap intervals. A difference from ${baseline} is coloured when its interval leaves out zero.`,
    ),
    el(
      "details",
      {},
      el("summary", {}, "Settings"),
      el("pre", {}, JSON.stringify({ version, data, settings }, null, 2)),
    ),
  );

/**
 * Draws the whole page anew, keeping the reader's place in it.
 * @type {(report: Report, choice: Choice) => void}
 */
function draw(report, choice) {
  /** @type {View} */
  const view = { ...choice, report, choose: (changes) => draw(report, { ...choice, ...changes }) };
  const focused = document.activeElement;
  const listScroll = document.getElementById("list")?.scrollTop ?? 0;
  const main = el(
    "main",
    {},
    header(report),
    troubles(report),
    answerQuality(view),
    controls(view),
    el("div.overview", {}, heatMap(view), plot(view)),
    questionBrowser(view),
    typeTable(view),
    figureTables(view),
    footer(report),
  );
  document.body.replaceChildren(main);
  document.getElementById("list")?.scrollTo(0, listScroll);
  const successor = focused?.id ? document.getElementById(focused.id) : null;
  successor?.focus({ preventScroll: true });
  if (successor instanceof HTMLInputElement && focused instanceof HTMLInputElement) {
    successor.setSelectionRange(focused.selectionStart, focused.selectionEnd);
  }
}

/** @param {Report} report */
function start(report) {
  const cell = report.cells.find(({ backend }) => backend !== undefined) ?? report.cells[0];
  const metric = HEADLINES.find((name) => measured(report, name)) ?? "failed";
  const cost = report.cells.some(({ rows }) => rows[0]?.figures.inputTokens?.value) ? "inputTokens" : "p50";
  document.title = `${report.data.name} · recollect eval`;
  if (cell) draw(report, { metric, cost, cell, row: 0, search: "", missesOnly: false, listed: PAGE_SIZE });
}

start(JSON.parse(embeddedJson()));
