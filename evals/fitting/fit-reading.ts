// Fits the local reader's weights, and reports what they give on conversations that were left out of the fit.
//   npm run fit:reading -- LOCOMO_FILE [OTHER_DATA...] [--verdicts FILE] [--write]
import { parseArgs } from "node:util";
import * as weights from "../../controllers/shared/reading/weights.js";
import { loadDataset } from "../datasets/load.js";
import { withMovedQuestions } from "../datasets/moved.js";
import { cachedModels } from "./model-cache.js";
import { Folds } from "./reading-folds.js";
import { heldOutOutcomes, printReport } from "./reading-report.js";
import { STAGES } from "./reading-stages.js";
import { FOLDS, type Labelled, readingsOf } from "./readings.js";
import { verdictsIn } from "./verdicts.js";
import { writeWeights } from "./write-weights.js";
import { writtenSets } from "./written-memories.js";

const options = { write: { type: "boolean" }, verdicts: { type: "string" } } as const;
const { values, positionals } = parseArgs({ allowPositionals: true, options });
const [locomo, ...others] = positionals;
if (!locomo) throw new Error("Give the path of a LoCoMo file, and then any other data sets to fit on.");

const models = cachedModels();
// Were every moved question single-hop, the fit would learn that "when" always has an answer.
const moved = withMovedQuestions(await loadDataset(locomo, { moved: true }), "temporal", "moved temporal");
const sets = [...(await writtenSets()), moved, ...(await Promise.all(others.map((path) => loadDataset(path))))];
const readings: Labelled[] = [];
for (const { name, conversations } of sets) readings.push(...(await readingsOf(name, conversations, models)));

const [folds, verdicts] = [new Folds(), verdictsIn(values.verdicts)];
for (const stage of STAGES) await folds.fit(stage, readings, verdicts);
printReport(await heldOutOutcomes(readings, folds, verdicts));
console.log(`${verdicts.save()} answers had no judge's verdict, and were graded by their words.`);

folds.use(FOLDS);
writeWeights(weights, { fitter: import.meta.url, file: "controllers/shared/reading/weights.ts", write: values.write });
