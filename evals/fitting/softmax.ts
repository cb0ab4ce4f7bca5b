import type { Signals } from "../../controllers/shared/reading/signals.js";
import { minimise } from "./minimise.js";

/** Alternatives of which one is taken, each with what taking it is worth. */
export interface Pick {
  options: { signals: Signals<string>; worth: number }[];
  weight: number;
}

const PENALTY = 0.05;

/** Maximises the log of each pick's expected worth under a softmax. One good option on top is enough for it. */
export function fitPicks(
  picks: readonly Pick[],
  names: readonly string[],
  start: Record<string, number> = {},
): Record<string, number> {
  const packed = picks
    .filter(({ options }) => options.some(({ worth }) => worth > 0))
    .map(({ options, weight }) => ({
      weight,
      rows: options.map(({ signals, worth }) => ({
        worth,
        values: Float64Array.from(names, (name) => Number(signals[name] ?? 0)),
      })),
    }));
  const point = minimise(
    (weights) => {
      let value = weights.reduce((sum, weight) => sum + PENALTY * weight ** 2, 0);
      const gradient = weights.map((weight) => 2 * PENALTY * weight);
      for (const { rows, weight } of packed) {
        const scores = rows.map(({ values }) => {
          let sum = 0;
          for (let at = 0; at < values.length; at++) sum += (values[at] as number) * (weights[at] as number);
          return sum;
        });
        const top = Math.max(...scores);
        const odds = scores.map((score) => Math.exp(score - top));
        const total = odds.reduce((sum, one) => sum + one, 0);
        const earned = rows.reduce((sum, { worth }, row) => sum + worth * (odds[row] as number), 1e-30);
        value += weight * Math.log(total / earned);
        for (const [row, { values, worth }] of rows.entries()) {
          const pull = weight * (odds[row] as number) * (1 / total - worth / earned);
          for (let at = 0; at < values.length; at++)
            gradient[at] = (gradient[at] as number) + pull * (values[at] as number);
        }
      }
      return { value: value / packed.length, gradient: gradient.map((slope) => slope / packed.length) };
    },
    names.map((name) => start[name] ?? 0),
  );
  return Object.fromEntries(names.map((name, index) => [name, Number(point[index]?.toFixed(2))]));
}
