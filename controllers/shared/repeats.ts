import { chronologically, type MemoryRecord } from "../../core/record.js";
import { words } from "../../core/terms.js";

/** Results are crowded once this share of them only repeat another. */
const CROWDED = 1 / 3;

const wordingOf = ({ speaker, text }: MemoryRecord) => `${speaker}\n${words(text).join(" ") || text}`;

export const isCrowded = (records: readonly MemoryRecord[]): boolean =>
  records.length - new Set(records.map(wordingOf)).size > CROWDED * records.length;

/** A ranking in which whatever was said many times keeps its first and last telling in place. The others go to the end. */
export function repeatsLast(records: readonly MemoryRecord[]): MemoryRecord[] {
  const tellings = new Map<string, MemoryRecord[]>();
  for (const record of records) {
    const same = tellings.get(wordingOf(record)) ?? [];
    tellings.set(wordingOf(record), same);
    same.push(record);
  }
  const groups = [...tellings.values()].map((same) => same.sort(chronologically));
  const ends = groups.flatMap((same) => [...same.slice(-1), ...same.slice(0, -1).slice(0, 1)]);
  return [...ends, ...groups.flatMap((same) => same.slice(1, -1))];
}
