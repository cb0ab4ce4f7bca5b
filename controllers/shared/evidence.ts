import { distinct, type MemoryRecord } from "../../core/record.js";
import type { Citation } from "../../core/result.js";
import { citedAmong } from "./citations.js";
import { bestFirst, type Signals, weigh } from "./reading/signals.js";

/** Records that a ranked retrieval keeps. */
export const EVIDENCE = 25;

/** A follow-up search is narrower than the question, so its findings join below the question's own best. */
const FOLLOW_UP = { firstPlace: 10, stride: 2 };

export function mergeEvidence(held: readonly MemoryRecord[], found: readonly MemoryRecord[]): MemoryRecord[] {
  const placed = [
    ...held.map((record, place) => ({ record, place })),
    ...found.map((record, index) => ({ record, place: FOLLOW_UP.firstPlace + FOLLOW_UP.stride * index })),
  ];
  return distinct(placed.sort((a, b) => a.place - b.place).map(({ record }) => record));
}

/** Puts the first items, which have signals, in the order of their weighted sums. The rest stay behind them. */
export function reorder<Item, Name extends string>(
  items: readonly Item[],
  signals: readonly Signals<NoInfer<Name>>[],
  weights: Record<Name, number>,
): Item[] {
  const scored = signals.map((own, place) => ({ item: items[place] as Item, score: weigh(own, weights) }));
  return [...bestFirst(scored).map(({ item }) => item), ...items.slice(signals.length)];
}

/** The best records, led by those that the answer cites. */
export function keepBest(records: readonly MemoryRecord[], citations: readonly Citation[]): MemoryRecord[] {
  const cited = citedAmong(records, citations);
  return distinct([...cited, ...records]).slice(0, Math.max(EVIDENCE, cited.length));
}
