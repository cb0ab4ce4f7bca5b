// Fits the weights in controllers/shared/rerank.ts and controllers/shared/gather.ts: npx tsx evals/fitting/fit-evidence.ts DATA...
import { EVIDENCE, reorder } from "../../controllers/shared/evidence.js";
import {
  GATHER,
  GATHER_READ,
  gathered,
  readSignals,
  wantsGathering,
  wideSearch,
} from "../../controllers/shared/gather.js";
import { RERANK, rerankSignals } from "../../controllers/shared/rerank.js";
import { toIso } from "../../core/fields.js";
import { cachedModels } from "./model-cache.js";
import { posed } from "./questions.js";
import { type Case, fitAndReport, report, toCase } from "./recall.js";

const models = cachedModels();
const reranked: Case<keyof typeof RERANK>[] = [];
const before: Case<never>[] = [];
const widened: Case<keyof typeof GATHER>[] = [];
const read: Case<keyof typeof GATHER_READ>[] = [];

for await (const one of posed(process.argv.slice(2))) {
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

fitAndReport("RERANK", reranked, RERANK, [["logit"]]);
report("before gathering", before);
fitAndReport("GATHER", widened, GATHER, [["wide", "novel", "names", "personal"]]);
fitAndReport("GATHER_READ", read, GATHER_READ, [["logit"], ["wide"], ["novel"], ["names"], ["personal"]]);
