/** The records that a unit's turns may bear on, found without reading more as the history grows. */
import type { Filter } from "../../../core/filter.js";
import { termOverlap } from "../../../core/ranking/overlap.js";
import { chronologically, distinct, idsOf, type MemoryRecord } from "../../../core/record.js";
import { DAY_MS } from "../../../core/time/day.js";
import { estimateTokens } from "../../../core/usage.js";
import { showNumbered, timeOf, turnsBefore } from "./turns.js";
import type { View } from "./view.js";

/** The turns in a unit that fills a prompt of the usual size. */
export const BATCH = 100;

/** A number of records to show beside a usual unit, or more of them beside a larger one. */
export const scaledTo = (turns: readonly MemoryRecord[], count: number): number =>
  Math.round(count * Math.max(1, turns.length / BATCH));

/** The least that the search for each turn asks for. */
const PER_TURN = 3;

/** Up to `limit` records, the closest to any one turn first. Each turn has its own search, or an aside would drown. */
export async function closestTo(view: View, turns: readonly MemoryRecord[], filter: Filter, limit: number) {
  const k = Math.max(PER_TURN, Math.ceil(limit / turns.length));
  const hits: { record: MemoryRecord; closeness: number }[] = [];
  for (const { text } of turns) {
    for (const record of await view.find(text, filter, { k })) {
      hits.push({ record, closeness: (record.similarity ?? 0) + termOverlap(text, record.text) });
    }
  }
  return distinct(hits.sort((a, b) => b.closeness - a.closeness).map(({ record }) => record)).slice(0, limit);
}

/** Stores scan from the oldest, so the latest records are found by looking back ever further. */
const LOOK_BACK_MS = [0, 600_000, DAY_MS / 8, DAY_MS, 7 * DAY_MS, 60 * DAY_MS];
const TURNS_BEFORE = 20;

/** Up to `limit` records from shortly before a unit, the latest first. */
export async function shortlyBefore(view: View, turns: readonly MemoryRecord[], filter: Filter, limit: number) {
  const sources = idsOf(await turnsBefore(view, turns, TURNS_BEFORE));
  const found = sources.length > 0 ? await view.scan({ ...filter, sources }, limit) : [];
  const [first] = turns;
  let to = first?.at === undefined ? undefined : timeOf(first) + 1;
  for (const back of LOOK_BACK_MS) {
    if (!first || to === undefined || distinct(found).length >= limit) break;
    const from = timeOf(first) - back;
    found.push(...(await view.scan({ ...filter, said: { from: new Date(from), to: new Date(to) } }, limit)));
    to = from;
  }
  return distinct(found).sort(chronologically).reverse().slice(0, limit);
}

/** Enough to reach back to where a speaker said which list or document they meant. */
const LEAD_IN = { turns: 8, tokens: 1_000 };

/** The last of some turns that fit in so many tokens as they are shown. */
export function lastFitting(turns: readonly MemoryRecord[], tokens: number): MemoryRecord[] {
  const start = turns.findIndex((_, from) => estimateTokens(JSON.stringify(showNumbered(turns.slice(from)))) <= tokens);
  return start < 0 ? [] : turns.slice(start);
}

/** What was said just before a unit, in its session. */
export const leadIn = async (view: View, turns: readonly MemoryRecord[]): Promise<MemoryRecord[]> =>
  lastFitting(await turnsBefore(view, turns, LEAD_IN.turns), LEAD_IN.tokens);
