import { z } from "zod";
import { isObject } from "../../core/fields.js";
import type { Draft } from "../draft.js";
import type { JsonFormat, Reading } from "../format.js";
import type { Leaf } from "./walk.js";

/** The `open` of a JSON format whose records can each be read alone. */
export const eachRecord =
  (
    matches: (record: Record<string, unknown>, reading: Reading) => boolean,
    read: (leaf: Leaf<Record<string, unknown>>, reading: Reading) => Iterable<Draft>,
  ): JsonFormat["open"] =>
  (reading) => ({
    read: (leaf) =>
      isObject(leaf.value) && matches(leaf.value, reading) ? read({ ...leaf, value: leaf.value }, reading) : undefined,
  });

/** A field that a turn can do without. A value of another type counts as missing, and does not refuse the file. */
export const loose = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);
export const looseText = loose(z.string());

/** The objects in a value that should be a list of them. */
export const objectsIn = (list: unknown): Record<string, unknown>[] =>
  Array.isArray(list) ? list.filter(isObject) : [];

/** The pieces that are text, one a line, and each once. */
export const joinedText = (pieces: readonly unknown[]): string =>
  [...new Set(pieces.filter((piece) => typeof piece === "string" && piece.trim()))].join("\n");

/** The rows of a card, as "Status: passed". */
export const rowsOf = (fields: unknown, label: string): string[] =>
  objectsIn(fields).map((field) => [field[label], field.value].filter(Boolean).join(": "));
