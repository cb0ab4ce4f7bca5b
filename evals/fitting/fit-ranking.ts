// Fits the search's weights: npm run fit:ranking -- DATA... [--ablate] [--write]

import { parseArgs } from "node:util";
import { survey } from "../../backends/ranking/rank.js";
import type { Signals } from "../../backends/ranking/signals.js";
import { WITH_VECTORS, WORDS_ALONE } from "../../backends/ranking/weights.js";
import { EVIDENCE } from "../../controllers/shared/evidence.js";
import { visible } from "../../core/filter.js";
import { embeddings, type LabelledQuestion, labelledQuestions } from "./questions.js";
import { type Case, fitAndReport, toCase } from "./recall.js";
import { writeWeights } from "./write-weights.js";

type Name = keyof Signals;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { ablate: { type: "boolean" }, write: { type: "boolean" } },
});

async function surveyed(one: LabelledQuestion, vectors: boolean): Promise<Case<Name>> {
  const { text, now, timeZone = "UTC" } = one.question;
  const embed = async (topic: string) => (vectors ? Float32Array.from(await embeddings.embedQuery(topic)) : undefined);
  const { candidates, signals } = await survey(one.table, {
    text,
    now,
    timeZone,
    embed,
    k: EVIDENCE,
    where: visible(),
  });
  const records = candidates.map(({ record }) => record);
  return toCase(one, records, signals);
}

const withVectors: Case<Name>[] = [];
const wordsAlone: Case<Name>[] = [];
for await (const one of labelledQuestions(positionals)) {
  withVectors.push(await surveyed(one, true));
  wordsAlone.push(await surveyed(one, false));
}

const ablations = values.ablate ? (Object.keys(WITH_VECTORS) as Name[]).map((name) => [name]) : [];
const fitted = {
  WITH_VECTORS: fitAndReport("WITH_VECTORS", withVectors, WITH_VECTORS, ablations),
  WORDS_ALONE: fitAndReport("WORDS_ALONE", wordsAlone, WORDS_ALONE),
};
writeWeights(fitted, { fitter: import.meta.url, file: "backends/ranking/weights.ts", write: values.write });
