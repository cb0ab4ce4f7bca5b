// Fits the local reader's weights, and reports what they give on conversations that were left out of the fit.
//   npm run fit:reading -- LOCOMO_FILE [OTHER_DATA...] [--write]

import { parseArgs } from "node:util";
import { readAnswer } from "../../controllers/shared/reading/read.js";
import * as weights from "../../controllers/shared/reading/weights.js";
import { loadDataset } from "../datasets/load.js";
import { withMovedQuestions } from "../datasets/moved.js";
import { mean, tokenF1 } from "../metrics.js";
import { everydayMemories } from "./everyday.js";
import { cachedModels } from "./model-cache.js";
import { STAGES } from "./reading-stages.js";
import { FOLDS, type Reading, readingsOf } from "./readings.js";
import { fitPicks, type Pick } from "./softmax.js";
import { writeWeights } from "./write-weights.js";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { write: { type: "boolean" } } });
const [locomo, ...others] = positionals;
if (!locomo) throw new Error("Give the path of a LoCoMo file, and then any other data sets to fit on.");

const models = cachedModels();
const readings = await readingsOf("Everyday", await everydayMemories(), models);
// Unanswerable questions are taken from other conversations. Some must ask "when", or the fit learns that those always
// have an answer.
const moved = withMovedQuestions(await loadDataset(locomo, { moved: true }), "temporal", "moved temporal");
for (const { name, conversations } of [moved, ...(await Promise.all(others.map((path) => loadDataset(path))))]) {
  readings.push(...(await readingsOf(name, conversations, models)));
}

/** Each stage's weights for every fold left out in turn, and last with none left out. */
const fits: Record<string, number>[][] = [];
function use(fold: number) {
  for (const [index, fit] of fits.entries()) {
    for (const table of Object.values(STAGES[index]?.tables ?? {})) {
      for (const name in table) table[name] = fit[fold]?.[name] ?? 0;
    }
  }
}

for (const { tables, picks } of STAGES) {
  const made: (Pick & { fold: number })[] = [];
  for (const reading of readings) {
    // The everyday memories are few, and are the most like a newcomer's.
    const weight = reading.set === "Everyday" ? 1.5 : 1;
    for (const options of await picks(reading, models)) made.push({ options, weight, fold: reading.fold });
  }
  const names = Object.values(tables).flatMap(Object.keys);
  const without = (left: number) => made.filter(({ fold }) => fold !== left);
  fits.push(Array.from({ length: FOLDS + 1 }, (_, left) => fitPicks(without(left), names)));
  use(FOLDS);
}

const scores = new Map<string, { f1?: number; unknown: number }[]>();
const rowsOf = ({ set, label }: Reading) => [
  `${set}: ${label.type}`,
  ...(label.unanswerable ? [] : [`${set}: all fair`]),
];
for (const reading of readings) {
  use(reading.fold);
  const { answer } = await readAnswer(reading.asked, reading.records, models);
  const gold = reading.label.answer;
  const score = { f1: gold === undefined ? undefined : tokenF1(answer ?? "", gold), unknown: Number(answer === null) };
  for (const row of rowsOf(reading)) scores.set(row, [...(scores.get(row) ?? []), score]);
}
const percent = (shares: (number | undefined)[]) => Number((100 * mean(shares)).toFixed(1));
console.table(
  [...scores.keys()].sort().map((row) => {
    const all = scores.get(row) ?? [];
    return {
      row,
      n: all.length,
      f1: percent(all.map(({ f1 }) => f1)),
      unknown: percent(all.map(({ unknown }) => unknown)),
    };
  }),
);

use(FOLDS);
writeWeights(weights, { fitter: import.meta.url, file: "controllers/shared/reading/weights.ts", write: values.write });
