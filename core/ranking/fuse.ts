import type { MemoryRecord } from "../record.js";

/** Reciprocal rank fusion: a record scores Σ weight / (constant + rank) over the lists that hold it. Best first. */
export function fuse(
  lists: readonly (readonly MemoryRecord[])[],
  { constant = 60, weights = [] }: { constant?: number; weights?: readonly number[] } = {},
): (MemoryRecord & { score: number })[] {
  const fused = new Map<string, MemoryRecord & { score: number }>();
  for (const [index, list] of lists.entries()) {
    for (const [place, record] of list.entries()) {
      const entry = fused.get(record.id) ?? { ...record, score: 0 };
      entry.score += (weights[index] ?? 1) / (constant + place + 1);
      fused.set(record.id, entry);
    }
  }
  return [...fused.values()].sort((a, b) => b.score - a.score);
}

/** The first of each list, then the second of each, and so on. */
export function interleave<Item>(lists: readonly (readonly Item[])[]): Item[] {
  const ranked = lists.flatMap((list) => list.map((item, rank) => ({ item, rank })));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}
