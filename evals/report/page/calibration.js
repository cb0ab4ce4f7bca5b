/** @import { CalibrationBin } from "../../results.js" */
/** @import { View } from "./view.js" */
import { el } from "./dom.js";
import { card, menu, written } from "./view.js";

/** @param {View} view */
export function calibrationTable(view) {
  const { cells, metrics } = view.report;
  const confident = cells.filter(({ rows }) => rows[view.row]?.calibration);
  const cell = confident.includes(view.cell) ? view.cell : confident[0];
  if (!cell) return false;

  /** @param {number} value */
  const share = (value) => written(value, metrics.answered);
  /** @param {CalibrationBin} bin */
  const binRow = ({ from, to, n, confidence, observed }) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, `${Math.round(100 * from)}–${Math.round(100 * to)}`),
      el("td", {}, n.toLocaleString("en")),
      el("td", {}, share(confidence)),
      el("td", {}, el("b", {}, share(observed))),
      el("td", {}, observed < confidence ? "−" : "+", share(Math.abs(observed - confidence))),
      el("td", {}, el("span.gauge", { "--stated": confidence, "--observed": observed })),
    );
  const head = ["Confidence", "Answers", "Stated", "Not wrong", "Gap", ""].map((text) =>
    el("th", { scope: "col" }, text),
  );
  const body = el("tbody", {}, cell.rows[view.row]?.calibration?.map(binRow));
  const names = confident.map(({ name }) => name);
  return card(
    "Calibration",
    menu("Calibration of", names, confident.indexOf(cell), (index) => view.choose({ cell: confident[index] })),
    el("div.scroll", {}, el("table.calibration", {}, el("thead", {}, el("tr", {}, head)), body)),
    el(
      "p.caption",
      {},
      "A bar is the share of answers that were not wrong. Its tick is the confidence that they stated.",
    ),
  );
}
