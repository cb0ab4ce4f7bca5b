import { distinct, type MemoryRecord } from "../../core/record.js";

/** One ranking out of several: the best of each, then the second best of each, and so on. */
export function interleave(lists: readonly (readonly MemoryRecord[])[]): MemoryRecord[] {
  const placed = lists.flatMap((list) => list.map((record, place) => ({ record, place })));
  return distinct(placed.sort((a, b) => a.place - b.place).map(({ record }) => record));
}
