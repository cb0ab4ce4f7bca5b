import type { Strategy } from "../../controllers/ggs/plan.js";
import { findNames } from "../../controllers/goal-mem/chain.js";
import { EVIDENCE } from "../../controllers/shared/evidence.js";
import { MAX_HOPS } from "../../controllers/shared/trails/follow.js";
import { analyse } from "../../core/english/question.js";
import { stretchesAround } from "../../core/filter.js";
import { distinct, idsOf, type MemoryRecord, speakersOf } from "../../core/record.js";
import { questionTimes } from "../../core/time/resolve.js";
import { withHops } from "../hops.js";
import { lookUp, lookUpLatest, lookUpLinked } from "../retrieve.js";
import type { Search } from "../runtime/lookup.js";
import type { Run } from "../runtime/run.js";
import { asked, Outcome, type State } from "../runtime/state.js";

/** Another controller's compiled graph. */
export interface Delegate {
  invoke(input: never, options?: never): Promise<unknown>;
}

export interface Errand {
  query: string;
  /** The records found before this subtask's group, best first. */
  held: readonly MemoryRecord[];
  state: State;
  run: Run;
  delegate?: Delegate;
}

/** Records that a search adds to those of the question itself. */
const FOLLOW_UP = 8;
/** The best records, whose surroundings are worth fetching. */
const ANCHORS = 4;
const NEIGHBOURS = { before: 1, after: 2 };

function search({ query, held, state, run }: Errand, options: Partial<Search> = {}) {
  const k = held.length === 0 && query === state.query ? EVIDENCE : FOLLOW_UP;
  const given = { k, exclude: idsOf(held), ...options };
  // Hops and the search for later records are hybrid, so a strategy that is narrower must do without them.
  if (options.filter || options.mode) return lookUp(run, query, given);
  return (k === EVIDENCE ? lookUpLinked : lookUpLatest)(run, query, given);
}

async function window(errand: Errand) {
  const spans = questionTimes(errand.query, errand.state.clock).map(({ from, to }) => ({ from, to }));
  const or = spans.flatMap((span) => [{ said: span }, { happened: span }]);
  return or.length > 0 ? search(errand, { filter: { or } }) : [];
}

async function speaker(errand: Errand) {
  const { subjects } = analyse(errand.query, errand.state.clock, speakersOf(errand.held));
  return subjects.length > 0 ? search(errand, { filter: { speaker: subjects } }) : [];
}

async function neighbours({ held, run }: Errand) {
  const or = stretchesAround(held.slice(0, ANCHORS), -NEIGHBOURS.before, NEIGHBOURS.after);
  return or.length > 0 ? run.memory.scan({ kind: "turn", or, not: { ids: idsOf(held) } }) : [];
}

/** Hops on through what the records share, and searches for each name that they give to what the question describes. */
async function names({ held, state, run }: Errand) {
  const linked = await withHops(run, state.query, held.slice(0, EVIDENCE), EVIDENCE, { always: true });
  const found = linked.filter(({ id }) => !idsOf(held).includes(id));
  const sought = new Set<string>();
  while (sought.size < MAX_HOPS) {
    const records = [...held, ...found];
    const input = { ...asked(state), records };
    const name = (await run.judge(findNames, input)).names.find((other) => !sought.has(other));
    if (name === undefined) break;
    sought.add(name);
    found.unshift(...(await lookUpLatest(run, name, { k: FOLLOW_UP, exclude: idsOf(records) })));
  }
  return found;
}

async function links({ held, run }: Errand) {
  const anchors = held.slice(0, ANCHORS);
  const ids = anchors.flatMap(({ sources, links = [] }) => [...sources, ...links.map(({ to }) => to)]);
  const or = [{ ids }, { linksTo: idsOf(anchors) }, { sources: idsOf(anchors) }];
  return anchors.length > 0 ? run.memory.scan({ or, not: { ids: idsOf(held) } }, FOLLOW_UP) : [];
}

async function delegate({ query, held, state, run, delegate: controller }: Errand) {
  const { config, meter } = run;
  const context = { ...config.context, ...state.clock, budget: meter.left };
  const input = { question: query, history: state.history, leads: query === state.query ? held : [] };
  const result = await controller?.invoke(input as never, { ...config, context, signal: meter.signal } as never);
  const { evidence, usage, warnings } = Outcome.parse(result ?? {});
  meter.spend({ ...usage, ms: 0 });
  warnings.forEach(meter.warn);
  return distinct(evidence).filter(({ id }) => !idsOf(held).includes(id));
}

/** Each gives records that are not yet held, best first. */
export const strategies: Record<Strategy, (errand: Errand) => Promise<MemoryRecord[]>> = {
  hybrid: (errand) => search(errand),
  lexical: (errand) => search(errand, { mode: "lexical" }),
  semantic: (errand) => search(errand, { mode: "semantic" }),
  window,
  speaker,
  neighbours,
  names,
  links,
  delegate,
};
