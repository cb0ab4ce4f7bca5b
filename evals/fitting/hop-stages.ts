/** The three fits behind hops: where trails lead, which name a description has, and how sure a chain's answer is. */
import { EVIDENCE } from "../../controllers/shared/evidence.js";
import { chainSignals } from "../../controllers/shared/reading/confidence.js";
import { BRIDGE, CHAIN } from "../../controllers/shared/reading/hop-weights.js";
import { type Hop, hopOver, weighNames } from "../../controllers/shared/reading/hops.js";
import { findAnswer } from "../../controllers/shared/reading/read.js";
import type { Reading } from "../../controllers/shared/reading/reading.js";
import { followTrails, HOP_RECORDS, MAX_HOPS, needsHops, withTrails } from "../../controllers/shared/trails/follow.js";
import { TRAIL_START, TRAIL_STEP } from "../../controllers/shared/trails/weights.js";
import { descriptionsIn } from "../../core/english/descriptions.js";
import { toIso } from "../../core/fields.js";
import type { LocalModels } from "../../models/judgment.js";
import { isRightBridge } from "./hop-labels.js";
import type { LabelledQuestion } from "./questions.js";
import { fitPicks, type Pick } from "./softmax.js";
import { gives } from "./verdicts.js";

/** Labelled hops are few for their signals, so each counts for less against the penalty on large weights. */
const BRIDGE_WEIGHT = 0.2;
/** In labelled chains every name leads on. In life many do not, and are the right name all the same. */
const DEAD_END = { leadsOn: 0, crowd: 0, opens: 0, onwardCovers: 0, onwardPlace: 0 };

/** Taking none of the options is right where none of them is. */
const orNone = (options: Pick["options"]) => [
  ...options,
  { signals: {}, worth: Number(!options.some(({ worth }) => worth)) },
];

/** Puts a fit in the place of the shipped weights, so that the next stage meets the choices that it leads to. */
function adopt(weights: Record<string, number>, picks: readonly Pick[]): void {
  Object.assign(weights, fitPicks(picks, Object.keys(weights)));
}

export async function hop({ question, store }: LabelledQuestion) {
  const first = await store.search(question.text, { k: EVIDENCE, now: question.now });
  if (!needsHops(question.text, first)) return { first, forks: [], records: first };
  const { trails, forks } = await followTrails(question.text, first, (text) => store.search(text, { k: HOP_RECORDS }));
  return { first, forks, records: withTrails(first, trails).slice(0, EVIDENCE) };
}

export async function fitTrails(questions: readonly LabelledQuestion[]): Promise<void> {
  const [starts, steps]: [Pick[], Pick[]] = [[], []];
  for (const one of questions) {
    const { evidence } = one.question;
    for (const { trail, options } of (await hop(one)).forks) {
      const rated = options.map(({ record, signals }) => ({ signals, worth: Number(evidence.includes(record.id)) }));
      if (trail) steps.push({ options: orNone(rated), weight: 1.5 * Math.sqrt(trail.chance) });
      else if (evidence.length > 1) starts.push({ options: rated, weight: 1 });
    }
  }
  adopt(TRAIL_START, starts);
  adopt(TRAIL_STEP, steps);
}

export type Hopped = LabelledQuestion & { reading: Reading };

export async function hopped(one: LabelledQuestion, models: LocalModels): Promise<Hopped> {
  const { text, now = toIso(Date.now()), timeZone = "UTC" } = one.question;
  const asked = { question: text, history: [], clock: { now, timeZone } };
  return { ...one, reading: { asked, records: (await hop(one)).records, models } };
}

export async function fitBridges(questions: readonly Hopped[]): Promise<void> {
  const picks: Pick[] = [];
  for (const { question: label, store, reading } of questions) {
    const chain: Hop[] = [];
    while (chain.length < MAX_HOPS) {
      const gold = await store.get(label.evidence.filter((id) => !chain.some(({ citation }) => citation.id === id)));
      const question = chain.at(-1)?.question ?? label.text;
      const { weighed } = await weighNames(question, chain, reading);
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
  adopt(BRIDGE, picks);
}

/** What the reader makes of each question, and whether that is right. */
export async function findings(questions: readonly Hopped[]) {
  const all = [];
  for (const { question, reading } of questions) {
    const finding = await findAnswer(reading);
    const [answer, gold] = [finding.answer ?? "", [question.answer ?? [], question.aliases ?? []].flat()];
    all.push({ finding, isRight: gold.some((one) => gives(answer, one)) });
  }
  return all;
}

export async function fitChains(questions: readonly Hopped[]): Promise<void> {
  const described = questions.filter(({ question }) => descriptionsIn(question.text).length > 0);
  const picks = (await findings(described)).flatMap(({ finding, isRight }) =>
    finding.route ? { options: orNone([{ signals: chainSignals(finding), worth: Number(isRight) }]), weight: 1 } : [],
  );
  adopt(CHAIN, picks);
}
