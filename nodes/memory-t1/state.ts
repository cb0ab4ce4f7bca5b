import { z } from "zod";
import { Anchor } from "../../controllers/memory-t1/anchor.js";
import { Margin } from "../../controllers/memory-t1/window.js";
import { Cited } from "../../controllers/shared/citations.js";
import type { MemoryRecord, TimeRange } from "../../core/record.js";
import { listOf, State, trusted } from "../runtime/state.js";

export const T1State = State.extend({
  /** The time that the question asks about. Null is the whole history. */
  window: trusted<TimeRange>().nullable().default(null),
  /** The event that the window is counted from, and the words that date it. */
  anchor: Anchor.nullable().default(null),
  anchoredBy: Cited.nullable().default(null),
  /** How far beyond the window the last search went, and the margins still to try. */
  margin: Margin.default(null),
  margins: listOf(Margin),
  /** What the last search found, until it is ranked. */
  pool: listOf(trusted<MemoryRecord>()),
  /** What a search of the whole history found. It stays in the evidence, in case the window is wrong. */
  beyond: listOf(trusted<MemoryRecord>()),
  /** The ids of the records to choose among, best first. */
  candidates: listOf(z.string()),
});
export type T1State = z.infer<typeof T1State>;
