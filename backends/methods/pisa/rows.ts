import { z } from "zod";
import { readInstant } from "../../../core/fields.js";
import type { MemoryRecord } from "../../../core/record.js";
import { nameKey } from "../parts/names.js";
import { PayloadIndex } from "../parts/payload-index.js";
import type { Key } from "./buckets.js";

export const ROW = "row";

export type Cell = string | number | null;

const Filed = z.object({
  format: z.literal(1),
  bucket: z.string(),
  topic: z.string(),
  element: z.string(),
  values: z.record(z.string(), z.union([z.string(), z.number(), z.null()])),
  /** What filing it did to the structure. */
  adaptation: z.enum(["create", "evolve", "update"]),
  /** How many times it was said. */
  supports: z.int(),
  /** It is a further occasion, though its keys match another row's. */
  separate: z.boolean(),
});
export type Filed = z.infer<typeof Filed>;
export type Row = Filed & { record: MemoryRecord };

export const toRow = (record: MemoryRecord): Row => ({ ...Filed.parse(record.payload), record });

export const bucketTag = (bucket: string): string => `bucket:${bucket}`;

/** Rows by their place in the structure, and by each of their values. */
export const BY = {
  topic: ({ bucket, topic }: Pick<Filed, "bucket" | "topic">) => ["topic", bucket, nameKey(topic)],
  element: ({ bucket, element }: Pick<Filed, "bucket" | "element">) => ["element", bucket, nameKey(element)],
  value: (key: string, cell: Cell) => ["value", key, typeof cell === "string" ? nameKey(cell) : cell],
};

export const rowIndex = new PayloadIndex(ROW, ({ payload }) => {
  const row = Filed.parse(payload);
  const values = Object.entries(row.values).filter(([, cell]) => cell !== null);
  return [BY.topic(row), BY.element(row), ...values.map(([key, cell]) => BY.value(key, cell))];
});

export const cellOf = ({ values }: Pick<Filed, "values">, key: string): Cell =>
  Object.hasOwn(values, key) ? (values[key] ?? null) : null;

export const sameCell = (a: Cell, b: Cell): boolean =>
  typeof a === "string" && typeof b === "string" ? nameKey(a) === nameKey(b) : a === b;

export const FORMS = {
  text: "text",
  number: "a plain number of at most 15 digits, such as 1250.5",
  date: "YYYY-MM-DD, YYYY-MM or YYYY",
};

/** A value as its type stores it, or `undefined` if it is not of that type. */
export function readCell(given: string | number, type: Key["type"]): Cell | undefined {
  const text = String(given).trim();
  if (type === "text") return text || null;
  if (type === "date") return /^\d{4}(-\d\d){0,2}$/.test(text) && readInstant(text.padEnd(7, "-01")) ? text : undefined;
  // Fifteen digits survive being stored as a double.
  return /^-?\d+(\.\d+)?$/.test(text) && text.replace(/\D/g, "").length <= 15 ? Number(text) : undefined;
}

/** The topics of each bucket, with their elements. */
export function outline(rows: readonly Row[], bucket: string): { topic: string; elements: string[] }[] {
  const topics = new Map<string, Set<string>>();
  for (const { topic, element } of rows.filter((row) => row.bucket === bucket)) {
    topics.set(topic, (topics.get(topic) ?? new Set<string>()).add(element));
  }
  return [...topics].map(([topic, elements]) => ({ topic, elements: [...elements] }));
}
