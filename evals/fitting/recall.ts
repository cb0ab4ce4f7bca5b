import { mean } from "../metrics.js";
import { type Choice, fitWeights, heldOut, score, type Weights } from "./linear.js";
import type { LabelledQuestion } from "./questions.js";

const DEPTHS = [3, 10, 25];

/** The turns that were found for a question. Their gains add up to 1 if every gold turn is among them. */
export type Case<Name extends string> = Choice<Name> &
  Pick<LabelledQuestion, "dataset" | "fold"> & {
    /** The gains of the turns that have no signals, and keep their places after the options. */
    behind: number[];
  };

export function toCase<Name extends string>(
  { dataset, fold, question: { evidence } }: LabelledQuestion,
  found: readonly { id: string }[],
  signals: readonly Weights<Name>[],
): Case<Name> {
  const gainOf = (id = "") => Number(evidence.includes(id)) / evidence.length;
  const options = signals.map((signals, index) => ({ signals, gain: gainOf(found[index]?.id) }));
  return { dataset, fold, options, behind: found.slice(signals.length).map(({ id }) => gainOf(id)) };
}

/** A data set counts as the square root of its size, so that a small one is heard and not learnt by heart. */
function balanced<Name extends string>(cases: readonly Case<Name>[]): Case<Name>[] {
  const sizes = new Map<string, number>();
  for (const { dataset } of cases) sizes.set(dataset, (sizes.get(dataset) ?? 0) + 1);
  return cases.map((one) => {
    const share = Math.sqrt(sizes.get(one.dataset) ?? 1);
    return { ...one, options: one.options.map(({ signals, gain }) => ({ signals, gain: gain / share })) };
  });
}

/** Each data set's recall at every depth, as the cells of a table's row. */
function recalls<Name extends string>(scored: readonly { item: Case<Name>; model: Partial<Weights<Name>> }[]) {
  const ranked = scored.map(({ item: { dataset, options, behind }, model }) => ({
    dataset,
    gains: options
      .map(({ signals, gain }) => ({ gain, score: score(signals, model) }))
      .sort((a, b) => b.score - a.score)
      .map(({ gain }) => gain)
      .concat(behind),
  }));
  const cells = [...new Set(ranked.map(({ dataset }) => dataset))].flatMap((name) =>
    DEPTHS.map((k) => {
      const found = ranked
        .filter(({ dataset }) => dataset === name)
        .map(({ gains }) => gains.slice(0, k).reduce((sum, gain) => sum + gain, 0));
      return [`${name} @${k}`, Number((100 * mean(found)).toFixed(1))] as const;
    }),
  );
  return Object.fromEntries(cells);
}

/** Prints the recall of cases in the order in which they were found. */
export const report = (title: string, cases: readonly Case<never>[]): void =>
  console.table({ [title]: recalls(cases.map((item) => ({ item, model: {} }))) });

/**
 * Gives the weights that fit all the cases. Prints recall on conversations left out of the fit: with every signal, and
 * refitted without each of the groups in `ablations`.
 */
export function fitAndReport<Name extends string>(
  title: string,
  cases: readonly Case<Name>[],
  current: Partial<Weights<Name>>,
  ablations: readonly (readonly Name[])[] = [],
): Weights<Name> {
  if (cases.length === 0) throw new Error(`The data has no questions to fit ${title} on. Add a larger data set.`);
  const names = Object.keys(cases.flatMap(({ options }) => options)[0]?.signals ?? {}) as Name[];
  const start = fitWeights(balanced(cases), names);
  const without = (left: readonly Name[]) => {
    const kept = names.filter((name) => !left.includes(name));
    return recalls(heldOut(cases, (rest) => fitWeights(balanced(rest), kept, { start })));
  };
  console.log(title);
  console.table({
    "as in the code": recalls(cases.map((item) => ({ item, model: current }))),
    "held out": without([]),
    ...Object.fromEntries(ablations.map((left) => [`without ${left.join(", ")}`, without(left)])),
  });
  return start;
}
