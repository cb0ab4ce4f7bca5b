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
    read: ({ value, ...leaf }) =>
      isObject(value) && matches(value, reading) ? read({ ...leaf, value }, reading) : undefined,
  });
