/** @import { MetricName } from "../../results.js" */
/** @import { View } from "./view.js" */
import { axis, chart, PLOT, pointViews } from "./chart.js";
import { el } from "./dom.js";
import { card, figureOf, menu, range, written } from "./view.js";

/** @type {MetricName[]} */
const COSTS = ["p50", "p95", "inputTokens", "outputTokens", "modelCalls"];

/** @param {View} view */
export function plot(view) {
  const { cells, metrics } = view.report;
  const [quality, cost] = [metrics[view.metric], metrics[view.cost]];
  const costs = COSTS.filter((name) => name === view.cost || cells.some((cell) => figureOf(view, cell, name)?.value));
  const labels = costs.map((name) => metrics[name].label);
  const chooser = menu("Cost", labels, costs.indexOf(view.cost), (index) => view.choose({ cost: costs[index] }));
  const points = cells.flatMap((cell) => {
    const [figure, price] = [figureOf(view, cell), figureOf(view, cell, view.cost)];
    if (!figure || !price) return [];
    const title = `${range(figure, quality)} at ${written(price.value, cost)}`;
    return { cell, x: price.value, y: figure.value, low: figure.low, high: figure.high, title };
  });
  if (points.length === 0) return card("Quality against cost", chooser, el("p.empty", {}, "Nothing to plot here."));

  const prices = points.map(({ x }) => x);
  const ends = points.flatMap(({ low, high }) => [low, high]);
  const x = axis(prices, PLOT.left + 12, PLOT.right - 18, true);
  const y = axis(ends, PLOT.bottom, PLOT.top);
  const title = `${cost.label} per question${x.log ? " (log scale)" : ""}`;
  const marks = pointViews(view, points, x, y);
  return card(
    "Quality against cost",
    chooser,
    chart("plot", { ...x, title, write: (tick) => written(tick, cost) }, { ...y, title: quality.label }, marks),
  );
}
