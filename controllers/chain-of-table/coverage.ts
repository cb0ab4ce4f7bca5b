import type { MemoryRecord } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { dayOf } from "../../core/time/format.js";

/** How many of a topic's terms a turn holds. */
const heldBy = (topic: readonly string[]) => (record: MemoryRecord) =>
  new Set(terms(record.text).filter((term) => topic.includes(term))).size;

/** Whether one of the `others` holds more of a topic than any of the `rows` does. */
export const liesElsewhere = (
  topic: readonly string[],
  rows: readonly MemoryRecord[],
  others: readonly MemoryRecord[],
) => Math.max(0, ...others.map(heldBy(topic))) > Math.max(0, ...rows.map(heldBy(topic)));

/** The rows that do not hold every word of a subject. */
export function withoutSubject(rows: MemoryRecord[], subject: readonly string[] = []): MemoryRecord[] {
  const unwanted = [...new Set(subject.flatMap(terms))];
  return unwanted.length > 0 ? rows.filter((row) => heldBy(unwanted)(row) < unwanted.length) : rows;
}

/** Ranked rows that are kept whatever their words. */
const ALWAYS = 3;

/** The best `perDay` rows for each day that they lie on. Where the first holds the whole topic, the tail must hold some. */
export function onTopic(topic: readonly string[], rows: readonly MemoryRecord[], perDay: number, timeZone: string) {
  const days = new Set(rows.slice(0, perDay).map(({ at }) => at && dayOf(at, timeZone).from));
  const held = rows.map(heldBy(topic));
  const clear = days.size === 1 && (held[0] ?? 0) >= Math.max(2, topic.length);
  return rows.slice(0, perDay * days.size).filter((_, place) => !clear || place < ALWAYS || held[place]);
}
