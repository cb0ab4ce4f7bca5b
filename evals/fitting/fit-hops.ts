// Fits the weights that hop between records and name what a question describes: npm run fit:hops -- DATA... [--write]
// Each DATA is a data set, or HISTORY=QUESTIONS. Every other question is left out, to confirm the fit on.

import { parseArgs } from "node:util";
import { EVIDENCE } from "../../controllers/shared/evidence.js";
import { BRIDGE } from "../../controllers/shared/reading/hop-weights.js";
import { type Hop, hopOver, weighNames } from "../../controllers/shared/reading/hops.js";
import { followTrails, HOP_RECORDS, MAX_HOPS, withTrails } from "../../controllers/shared/trails/follow.js";
import { TRAIL_START, TRAIL_STEP } from "../../controllers/shared/trails/weights.js";
import { toIso } from "../../core/fields.js";
import { idsOf, type MemoryRecord } from "../../core/record.js";
import { mean, recall } from "../metrics.js";
import { isRightBridge } from "./hop-labels.js";
import { cachedModels } from "./model-cache.js";
import { type LabelledQuestion, labelledQuestions } from "./questions.js";
import { fitPicks, type Pick } from "./softmax.js";
import { writeWeights } from "./write-weights.js";

/** Which choices come up depends on the weights, so each fit is made on the choices of the one before. */
const ROUNDS = 2;
/** Labelled hops are few for their signals, so each counts for less against the penalty on large weights. */
const BRIDGE_WEIGHT = 0.2;
/** In labelled chains every name leads on. In life many do not, and are the right name all the same. */
const DEAD_END = { leadsOn: 0, crowd: 0, opens: 0, onwardCovers: 0, onwardPlace: 0 };

const { values, positionals } = parseArgs({ allowPositionals: true, options: { write: { type: "boolean" } } });
const sources = positionals.map((source) => {
  const [history = "", questions] = source.split("=");
  return questions ? { history, questions } : source;
});
const all: LabelledQuestion[] = [];
for await (const one of labelledQuestions(sources)) all.push(one);
const fitting = all.filter((_, place) => place % 2 === 0);

/** Taking none of the options is right where none of them is. */
const orNone = (options: Pick["options"]) => [
  ...options,
  { signals: {}, worth: Number(!options.some(({ worth }) => worth)) },
];

let weights = { start: TRAIL_START, step: TRAIL_STEP };
async function hop({ question, store }: LabelledQuestion) {
  const first = await store.search(question.text, { k: EVIDENCE, now: question.now });
  const { trails, forks } = await followTrails(
    question.text,
    first,
    (text) => store.search(text, { k: HOP_RECORDS }),
    weights,
  );
  return { first, forks, records: withTrails(first, trails).slice(0, EVIDENCE) };
}

for (let round = 0; round < ROUNDS; round++) {
  const [starts, steps]: [Pick[], Pick[]] = [[], []];
  for (const one of fitting) {
    const { evidence } = one.question;
    for (const { trail, options } of (await hop(one)).forks) {
      const rated = options.map(({ record, signals }) => ({ signals, worth: Number(evidence.includes(record.id)) }));
      if (trail) steps.push({ options: orNone(rated), weight: 1.5 * Math.sqrt(trail.chance) });
      else if (evidence.length > 1) starts.push({ options: rated, weight: 1 });
    }
  }
  weights = {
    start: { ...TRAIL_START, ...fitPicks(starts, Object.keys(TRAIL_START)) },
    step: { ...TRAIL_STEP, ...fitPicks(steps, Object.keys(TRAIL_STEP)) },
  };
}

const models = cachedModels();
let bridge = BRIDGE;
for (let round = 0; round < ROUNDS; round++) {
  const picks: Pick[] = [];
  for (const one of fitting) {
    const { text, evidence, now = toIso(Date.now()), timeZone = "UTC" } = one.question;
    const reading = {
      asked: { question: text, history: [], clock: { now, timeZone } },
      records: (await hop(one)).records,
      models,
    };
    const chain: Hop[] = [];
    while (chain.length < MAX_HOPS) {
      const gold = await one.store.get(evidence.filter((id) => !chain.some(({ citation }) => citation.id === id)));
      const question = chain.at(-1)?.question ?? text;
      const { weighed } = await weighNames(question, chain, reading, bridge);
      const options = weighed.map((option) => ({ ...option, worth: Number(isRightBridge(option, weighed, gold)) }));
      if (options.length > 0) picks.push({ options: orNone(options), weight: BRIDGE_WEIGHT });
      if (options.some(({ worth, record }) => worth && record.speaker)) {
        const stranded = options.map((option) =>
          option.worth ? { ...option, signals: { ...option.signals, ...DEAD_END } } : option,
        );
        picks.push({ options: orNone(stranded), weight: BRIDGE_WEIGHT });
      }
      const right = options.find(({ worth }) => worth);
      if (!right) break;
      chain.push(hopOver(question, right, 1));
    }
  }
  bridge = { ...BRIDGE, ...fitPicks(picks, Object.keys(BRIDGE)) };
}

for (const dataset of new Set(all.map((one) => one.dataset))) {
  const recalls: Record<"before" | "after", (number | undefined)[]> = { before: [], after: [] };
  for (const one of all.filter((other) => other.dataset === dataset && !fitting.includes(other))) {
    const { first, records } = await hop(one);
    const inFive = (ranked: MemoryRecord[]) => recall(idsOf(ranked), one.question.evidence, 5);
    recalls.before.push(inFive(first));
    recalls.after.push(inFive(records));
  }
  const [before, after] = [recalls.before, recalls.after].map((each) => (100 * mean(each)).toFixed(1));
  console.log(`${dataset}: recall@5 from ${before} to ${after}, on ${recalls.after.length} questions left out.`);
}

const destination = { fitter: import.meta.url, write: values.write };
writeWeights(
  { TRAIL_START: weights.start, TRAIL_STEP: weights.step },
  { ...destination, file: "controllers/shared/trails/weights.ts" },
);
writeWeights({ BRIDGE: bridge }, { ...destination, file: "controllers/shared/reading/hop-weights.ts" });
