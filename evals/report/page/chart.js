/** @import { Cell } from "../../results.js" */
/** @import { Child } from "./dom.js" */
/** @import { View } from "./view.js" */
import { el } from "./dom.js";

export const PLOT = { width: 560, height: 330, left: 50, right: 548, top: 12, bottom: 288 };
const LABEL = { height: 14, characterWidth: 6.9, gap: 9 };
const HUES = [175, 265, 25, 215, 335, 95, 50];

/** @typedef {{ x: number, y: number, width: number }} Box */
/** @typedef {{ ticks: number[], log: boolean, at(value: number): number }} Axis */
/** @typedef {Axis & { title: string, write?(tick: number): string }} TitledAxis */
/** @typedef {{ cell: Cell, x: number, y: number, low: number, high: number, title: string }} Point */

/**
 * Round ticks around the values, and where a value falls between two pixels. Logarithmic if `wide` and they allow it.
 * @type {(values: number[], from: number, to: number, wide?: boolean) => Axis}
 */
export function axis(values, from, to, wide = false) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const log = wide && least > 0 && most / least > 20;
  const warp = log ? Math.log10 : Number;
  const start = wide && !log ? 0 : warp(least);
  const rough = (warp(most) - start || 0.1) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = log ? 1 : power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const last = Math.max(1, Math.ceil(warp(most) / step - 1e-9));
  const first = Math.min(last - 1, Math.floor(start / step + 1e-9));
  const ticks = Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
  return {
    ticks: log ? ticks.map((tick) => 10 ** tick) : ticks,
    log,
    at: (value) => from + ((to - from) * (warp(value) / step - first)) / (last - first),
  };
}

/**
 * The nearest place for a label that is inside the plot and clear of what is `taken`.
 * @type {(x: number, y: number, width: number, taken: Box[]) => Box | undefined}
 */
function placeLabel(x, y, width, taken) {
  const places = [0, -1, 1, -2, 2, -3, 3, -4, 4].flatMap((lines) =>
    [x + LABEL.gap, x - LABEL.gap - width].map((left) => ({ x: left, y: y + lines * LABEL.height, width })),
  );
  return places.find(
    (box) =>
      box.x > PLOT.left &&
      box.x + width < PLOT.width &&
      box.y > PLOT.top - 6 &&
      box.y < PLOT.bottom - 6 &&
      taken.every((o) => Math.abs(o.y - box.y) >= LABEL.height - 1 || o.x > box.x + width || box.x > o.x + o.width),
  );
}

/** @type {(view: View, cell: Cell) => number | undefined} */
export const hueOf = ({ report }, cell) => HUES[report.settings.controllers.indexOf(cell.controller) % HUES.length];

/**
 * A labelled dot for each cell, with a whisker from `low` to `high`. A click on one chooses its cell.
 * @type {(view: View, points: Point[], x: Axis, y: Axis) => Element[]}
 */
export function pointViews(view, points, x, y) {
  const taken = points.map((point) => ({ x: x.at(point.x) - 6, y: y.at(point.y), width: 12 }));
  return points.map(({ cell, low, high, title, ...point }) => {
    const [cx, cy] = [x.at(point.x), y.at(point.y)];
    const box = placeLabel(cx, cy, cell.name.length * LABEL.characterWidth, taken);
    if (box) taken.push(box);
    const edge = box && (box.x > cx ? box.x : box.x + box.width);
    return el(
      `g.point.${cell.backend === undefined ? "plain" : ""}.${cell === view.cell ? "chosen" : ""}`,
      { "--hue": hueOf(view, cell), click: () => view.choose({ cell }) },
      el("title", {}, `${cell.name}: ${title}`),
      el("line.whisker", { x1: cx, x2: cx, y1: y.at(low), y2: y.at(high) }),
      box && box.y !== cy && el("line.leader", { x1: cx, y1: cy, x2: edge, y2: box.y }),
      el("circle", { cx, cy, r: 5.5 }),
      box && el("text", { x: edge, y: box.y + 4, "text-anchor": box.x > cx ? "start" : "end" }, cell.name),
    );
  });
}

/** @param {number} share */
const outOf100 = (share) => String(Number((100 * share).toFixed(1)));

/**
 * Marks within two axes, whose ticks are shares unless they say how to write them.
 * @type {(kind: string, x: TitledAxis, y: TitledAxis, ...marks: Child[]) => Element}
 */
export function chart(kind, x, y, ...marks) {
  const middle = { "text-anchor": "middle" };
  return el(
    `svg.chart.${kind}`,
    { viewBox: `0 0 ${PLOT.width} ${PLOT.height}`, role: "img", "aria-label": `${y.title} by ${x.title}` },
    y.ticks.map((tick) => [
      el("line.grid", { x1: PLOT.left, x2: PLOT.right, y1: y.at(tick), y2: y.at(tick) }),
      el("text", { x: PLOT.left - 8, y: y.at(tick) + 4, "text-anchor": "end" }, (y.write ?? outOf100)(tick)),
    ]),
    x.ticks.map((tick) => el("text", { x: x.at(tick), y: PLOT.bottom + 18, ...middle }, (x.write ?? outOf100)(tick))),
    el("text", { x: 300, y: 326, ...middle }, x.title),
    el("text", { transform: "translate(11 150) rotate(-90)", ...middle }, y.title),
    ...marks,
  );
}
