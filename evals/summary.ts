import { compact } from "../core/fields.js";
import { difference, interval, meanOf, quantileOf, resampler } from "./bootstrap.js";
import { calibrationOf } from "./calibration.js";
import { type Dataset, type Group, type Question, typesOf } from "./datasets/dataset.js";
import type { Row, Run } from "./results.js";
import { METRIC_NAMES, METRICS } from "./scores.js";

/** Resampling within a smaller stratum hides its spread, and wholly so in a stratum of one. */
const LEAST_STRATUM = 5;

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups.values()];
}

/** "all", the data's own groups if all their types were asked, then each type. */
function rowsOf(questions: Question[], groups: Group[] = []): Group[] {
  const types = typesOf(questions);
  const whole = groups.filter((group) => group.types.length > 0 && group.types.every((type) => types.includes(type)));
  const single = types.length > 1 ? types.map((type) => ({ name: type, types: [type] })) : [];
  return [{ name: "all", types }, ...whole, ...single];
}

/** Each cell's rows. `cells` holds each one's runs in the order of `questions`, and the first is the baseline. */
export function summarise(
  questions: Question[],
  cells: Pick<Run, "scores" | "result" | "grade">[][],
  { groups, byType }: Pick<Dataset, "groups" | "byType">,
  seed: number,
): Row[][] {
  const table = rowsOf(questions, groups).map(({ name, types }) => {
    const members = questions.flatMap((question, at) => (types.includes(question.type) ? { ...question, at } : []));
    const strata = groupBy([...members.keys()], (index) => byType && members[index]?.type);
    const clusters = strata.map((indices) => groupBy(indices, (index) => members[index]?.family ?? index));
    const pooled = clusters.some(({ length }) => length < LEAST_STRATUM);
    const estimate = resampler(members.length, pooled ? [clusters.flat()] : clusters, seed);
    const rows = cells.map((runs): Row => {
      const calibration = calibrationOf(members.flatMap(({ at }) => runs[at] ?? []));
      return { name, types, questions: members.length, figures: {}, ...(calibration.length > 0 && { calibration }) };
    });

    for (const metric of METRIC_NAMES) {
      const { quantile } = METRICS[metric];
      const estimates = cells.map((runs) => {
        const values = members.map(({ at }) => runs[at]?.scores[metric]);
        const n = values.filter((value) => value !== undefined).length;
        if (n === 0) return undefined;
        return { n, ...estimate(quantile ? quantileOf(values, quantile) : meanOf(values, strata)) };
      });
      const [baseline] = estimates;
      rows.forEach(({ figures }, index) => {
        const own = estimates[index];
        if (!own) return;
        const gap = baseline && index > 0 ? interval(difference(own, baseline)) : undefined;
        figures[metric] = compact({ ...interval(own), n: own.n, difference: gap });
      });
    }
    return rows;
  });
  return cells.map((_, index) => table.flatMap((rows) => rows[index] ?? []));
}
