import type { Table } from "@lancedb/lancedb";
import { z } from "zod";
import { type Counted, recount, Totals } from "../totals.js";
import { column } from "./columns.js";

/** It sits in the row whose id is "", so every write commits it with its records. */
const Summary = Totals.extend({
  /** Numbers the writes. A row's `written` is the one that put it there. */
  writes: z.int().default(0),
  /** What was written since the last compaction. */
  loose: z.object({ writes: z.int(), rows: z.int() }).default({ writes: 0, rows: 0 }),
  /** Whether the files may still hold something that was removed or replaced. */
  residue: z.boolean().default(false),
  /** Whether some of that was erased, so that clearing it cannot wait for the next `forget`. */
  erasing: z.boolean().default(false),
  /** Whether `residue` can be trusted. Release 0.1 did not check that the files had gone, and drops this field. */
  checked: z.boolean().default(false),
});
export type Summary = z.infer<typeof Summary>;

export const parseSummary = (json = "{}"): Summary => Summary.parse(JSON.parse(json));

export async function readSummary(table: Table): Promise<Summary> {
  const [json] = column(await table.query().where("id = ''").select(["record"]).toArrow(), "record");
  return parseSummary(json);
}

/** The columns of `Counted`. */
export const COUNTED = ["status", "speaker", "pending", "terms"];

/** The summary after one more write. */
export const advance = (before: Summary, added: readonly Counted[], removed: readonly Counted[]): Summary => ({
  ...recount(before, added, removed),
  writes: before.writes + 1,
  loose: { writes: before.loose.writes + 1, rows: before.loose.rows + Math.max(added.length, removed.length) },
  residue: before.residue || removed.length > 0,
  erasing: before.erasing,
  checked: before.checked || before.writes === 0,
});
