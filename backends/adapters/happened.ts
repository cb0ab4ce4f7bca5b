import type { MemoryRecord, TimeRange } from "../../core/record.js";
import { happenedIn } from "../../core/time/happened.js";
import { contentId } from "../../core/turn.js";

/** A few megabytes. */
const REMEMBERED = 20_000;

/** Returns a function that resolves a turn's "yesterday". Our stores do so on writing; here every read has to. */
export function eventDater(): (record: MemoryRecord) => MemoryRecord {
  const known = new Map<string, TimeRange[]>();
  return (record) => {
    const { text, at, timeZone = "UTC" } = record;
    if (at === undefined) return record;
    const key = contentId(text, at, timeZone);
    const happened = known.get(key) ?? happenedIn(text, { now: at, timeZone }) ?? [];
    if (known.size >= REMEMBERED) known.clear();
    known.set(key, happened);
    return happened.length > 0 ? { ...record, happened: structuredClone(happened) } : record;
  };
}
