// Fits the weights that hop between records and name what a question describes: npm run fit:hops -- DATA... [--write]
// Each DATA is a data set, or HISTORY=QUESTIONS. Every other question is left out, to confirm the fit on.

import { parseArgs } from "node:util";
import { rated } from "../../controllers/shared/reading/confidence.js";
import * as naming from "../../controllers/shared/reading/hop-weights.js";
import * as trails from "../../controllers/shared/trails/weights.js";
import { idsOf, type MemoryRecord } from "../../core/record.js";
import { mean, recall } from "../metrics.js";
import { findings, fitBridges, fitChains, fitTrails, type Hopped, hop, hopped } from "./hop-stages.js";
import { cachedModels } from "./model-cache.js";
import { type LabelledQuestion, labelledQuestions } from "./questions.js";
import { writeWeights } from "./write-weights.js";

/** Which choices come up depends on the weights, so each fit is made on the choices of the one before. */
const ROUNDS = 2;

const { values, positionals } = parseArgs({ allowPositionals: true, options: { write: { type: "boolean" } } });
const sources = positionals.map((source) => {
  const [history = "", questions] = source.split("=");
  return questions ? { history, questions } : source;
});
const all: LabelledQuestion[] = [];
for await (const one of labelledQuestions(sources)) all.push(one);
const isFitted = (_: unknown, place: number) => place % 2 === 0;

for (let round = 0; round < ROUNDS; round++) await fitTrails(all.filter(isFitted));
const models = cachedModels();
const read: Hopped[] = [];
for (const one of all) read.push(await hopped(one, models));
for (let round = 0; round < ROUNDS; round++) await fitBridges(read.filter(isFitted));
await fitChains(read.filter(isFitted));

const percent = (shares: (number | undefined)[]) => (100 * mean(shares)).toFixed(1);
for (const dataset of new Set(all.map((one) => one.dataset))) {
  const leftOut = read.filter((one, place) => one.dataset === dataset && !isFitted(one, place));
  const searched = await Promise.all(leftOut.map(async (one) => (await hop(one)).first));
  const inFive = (lists: readonly (readonly MemoryRecord[])[]) =>
    percent(lists.map((list, place) => recall(idsOf(list), leftOut[place]?.question.evidence ?? [], 5)));
  const found = await findings(leftOut);
  const answered = found.filter(({ finding }) => finding.answer !== null && rated(finding).gaps.length === 0);
  const right = (some: typeof found) => some.filter(({ isRight }) => isRight).length;
  console.log(
    `${dataset}, ${leftOut.length} questions left out:`,
    `recall@5 from ${inFive(searched)} to ${inFive(leftOut.map(({ reading }) => reading.records))};`,
    `${right(found)} right; ${answered.length} answered, of which ${right(answered)} right.`,
  );
}

const destination = { fitter: import.meta.url, write: values.write };
writeWeights(trails, { ...destination, file: "controllers/shared/trails/weights.ts" });
writeWeights(naming, { ...destination, file: "controllers/shared/reading/hop-weights.ts" });
