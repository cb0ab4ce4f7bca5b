import { minimise, type Objective } from "./minimise.js";

export type Weights<Name extends string> = Record<Name, number>;

/** Alternatives to be put in order: turns for a question, or answers to it. */
export interface Choice<Name extends string> {
  /** `gain` is 0 for a wrong option. For a right one, it is how much putting it first is worth. */
  options: { signals: Weights<Name>; gain: number }[];
}

export interface FitOptions<Name extends string> {
  /** The L2 penalty, against a loss that is averaged over all gains. */
  penalty?: number;
  /** Where the search starts. It saves time, and does not change the result. */
  start?: Partial<Weights<Name>>;
}

export const score = <Name extends string>(signals: Weights<Name>, weights: Partial<Weights<Name>>): number =>
  (Object.keys(weights) as Name[]).reduce((sum, name) => sum + (weights[name] ?? 0) * signals[name], 0);

/** A choice as a matrix with a row for each option, since the loss reads it some hundred times. */
function pack<Name extends string>({ options }: Choice<Name>, names: readonly Name[]) {
  const matrix = new Float32Array(options.length * names.length);
  for (const [row, { signals }] of options.entries()) {
    for (const [column, name] of names.entries()) matrix[row * names.length + column] = signals[name];
  }
  return { matrix, gains: Float64Array.from(options, ({ gain }) => gain) };
}

/** Softmax cross-entropy of each right option against the wrong ones, so that right options do not compete. */
function loss(choices: readonly ReturnType<typeof pack>[], penalty: number): Objective {
  const total = choices.reduce((sum, { gains }) => gains.reduce((more, gain) => more + gain, sum), 0) || 1;
  return (point) => {
    const width = point.length;
    const weights = Float64Array.from(point);
    const gradient = weights.map((weight) => 2 * penalty * weight);
    let value = point.reduce((sum, weight) => sum + penalty * weight ** 2, 0);
    for (const { matrix, gains } of choices) {
      const odds = new Float64Array(gains.length);
      let [best, wrong, pressure] = [-Infinity, 0, 0];
      for (let row = 0; row < odds.length; row++) {
        let sum = 0;
        for (let at = 0; at < width; at++) sum += (weights[at] as number) * (matrix[row * width + at] as number);
        odds[row] = sum;
        best = Math.max(best, sum);
      }
      for (let row = 0; row < odds.length; row++) {
        odds[row] = Math.exp((odds[row] as number) - best);
        if (!gains[row]) wrong += odds[row] as number;
      }
      for (let row = 0; row < odds.length; row++) {
        const [gain, own] = [(gains[row] as number) / total, odds[row] as number];
        if (!gain) continue;
        value += gain * Math.log1p(wrong / own);
        pressure += gain / (own + wrong);
      }
      for (let row = 0; row < odds.length; row++) {
        const [gain, own] = [(gains[row] as number) / total, odds[row] as number];
        const pull = gain ? (-gain * wrong) / (own + wrong) : pressure * own;
        for (let at = 0; at < width; at++) {
          gradient[at] = (gradient[at] as number) + pull * (matrix[row * width + at] as number);
        }
      }
    }
    return { value, gradient: [...gradient] };
  };
}

/**
 * The weights, for the named signals, whose sum best puts right options first. A yes-or-no decision is a choice between
 * its signals and a row of zeros, which makes this logistic regression.
 */
export function fitWeights<Name extends string>(
  choices: readonly Choice<Name>[],
  names: readonly Name[],
  { penalty = 1e-3, start }: FitOptions<Name> = {},
): Weights<Name> {
  const packed = choices.filter(({ options }) => options.some(({ gain }) => gain)).map((one) => pack(one, names));
  const point = minimise(
    loss(packed, penalty),
    names.map((name) => start?.[name] ?? 0),
  );
  return Object.fromEntries(names.map((name, index) => [name, point[index]])) as Weights<Name>;
}

/** Gives each item the model that was fitted without the items of its fold. */
export function heldOut<Item extends { fold: number }, Model>(items: readonly Item[], fit: (items: Item[]) => Model) {
  const folds = [...new Set(items.map(({ fold }) => fold))];
  const models = new Map(folds.map((left) => [left, fit(items.filter(({ fold }) => fold !== left))]));
  return items.map((item) => ({ item, model: models.get(item.fold) as Model }));
}
