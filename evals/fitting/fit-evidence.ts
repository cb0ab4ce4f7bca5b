// Fits the weights that rerank and gather evidence: npm run fit:evidence -- DATA... [--write]

import { parseArgs } from "node:util";
import { EVIDENCE, reorder } from "../../controllers/shared/evidence.js";
import { GATHER, GATHER_READ, RERANK } from "../../controllers/shared/evidence-weights.js";
import { gathered, readSignals, wantsGathering, wideSearch } from "../../controllers/shared/gather.js";
import { rerankSignals } from "../../controllers/shared/rerank.js";
import { toIso } from "../../core/fields.js";
import { cachedModels } from "./model-cache.js";
import { labelledQuestions } from "./questions.js";
import { type Case, fitAndReport, report, toCase } from "./recall.js";
import { writeWeights } from "./write-weights.js";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { write: { type: "boolean" } } });

const models = cachedModels();
const reranked: Case<keyof typeof RERANK>[] = [];
const before: Case<never>[] = [];
const widened: Case<keyof typeof GATHER>[] = [];
const read: Case<keyof typeof GATHER_READ>[] = [];

for await (const one of labelledQuestions(positionals)) {
  const { text: question, now = toIso(Date.now()), timeZone = "UTC" } = one.question;
  const clock = { now, timeZone };
  const searched = await one.store.search(question, { k: EVIDENCE, ...clock });
  const signals = await rerankSignals(question, searched, models);
  reranked.push(toCase(one, searched, signals));

  const asked = { question, history: [], clock };
  if (!wantsGathering(asked)) continue;
  const held = reorder(searched, signals, RERANK);
  const candidates = gathered(held, await one.store.search(question, { ...wideSearch(asked, held), ...clock }));
  const records = candidates.map(({ record }) => record);
  const unread = candidates.map(({ signals }) => signals);
  before.push(toCase(one, held, []));
  widened.push(toCase(one, records, unread));
  read.push(toCase(one, records, await readSignals(question, candidates, models)));
}

report("before gathering", before);
const fitted = {
  // Gathering has one set for use without the cross-encoder, and one for use with it.
  GATHER: fitAndReport("GATHER", widened, GATHER, [["wide", "novel", "names", "personal"]]),
  GATHER_READ: fitAndReport("GATHER_READ", read, GATHER_READ, [
    ["logit"],
    ["wide"],
    ["novel"],
    ["names"],
    ["personal"],
  ]),
  RERANK: fitAndReport("RERANK", reranked, RERANK, [["logit"]]),
};
writeWeights(fitted, { fitter: import.meta.url, file: "controllers/shared/evidence-weights.ts", write: values.write });
