/** A trace as JSON, which another process can replay. */

import { z } from "zod";
import { DERIVED } from "../../backends/methods/parts/view.js";
import type { Backend } from "../../core/backend.js";
import { parse, RecollectError } from "../../core/errors.js";
import { isObject } from "../../core/fields.js";
import { isHidden, type MemoryRecord } from "../../core/record.js";
import type { TraceEvent } from "../../core/trace.js";
import { contentId } from "../../core/turn.js";
import { Budget } from "../../core/usage.js";
import { parsedJson } from "../../ingest/json/parsed.js";
import { toRecords } from "../../nodes/runtime/found.js";
import { Narrowing } from "../../nodes/runtime/narrowed.js";

const FORMAT = 1;

const Saved = z.object({
  format: z.literal(FORMAT),
  controller: z.string(),
  /** Whether the controller was given by name, and so can be had again by it. */
  named: z.boolean(),
  nodes: z.array(z.string()),
  question: z.string(),
  now: z.string(),
  timeZone: z.string(),
  filter: Narrowing.optional(),
  budget: Budget.optional(),
  hints: z.array(z.string()).optional(),
  events: z.array(z.custom<TraceEvent>(isObject)).min(1),
  /** What the backend returned, which a replay's citations are checked against. */
  seen: z.array(z.custom<MemoryRecord>(isObject)),
  /** A digest, by id, of each stored record that the run read or that one of those rests on. */
  stored: z.array(z.tuple([z.string(), z.string()])),
  checkpoints: z.array(z.looseObject({ config: z.looseObject({}), checkpoint: z.looseObject({ id: z.string() }) })),
});
export type Saved = z.infer<typeof Saved>;

export const writeSaved = (saved: Omit<Saved, "format">): string => JSON.stringify({ format: FORMAT, ...saved });

export function readSaved(text: string): Saved {
  // The parser's own message would quote the text.
  const json = parsedJson(text);
  const { format, checkpoints } = Object(json);
  if (typeof format === "number" && format > FORMAT) {
    throw new RecollectError("STORE_FORMAT", `This trace is in format ${format}. Upgrade recollect to read it.`);
  }
  if (checkpoints) return parse(Saved, json, "The saved trace");
  throw new RecollectError(
    "INVALID_INPUT",
    "This is not a whole saved trace. Give the text that save() or --save-trace wrote.",
  );
}

const digestOf = (record?: MemoryRecord) => contentId(record?.text ?? null, record?.status ?? "active");

/** Matches no digest: the record was erased, hidden or rewritten between the run and the save. */
const GONE = "";

async function lookUp(backend: Backend, ids: readonly string[]): Promise<Map<string, MemoryRecord>> {
  const records = backend.get && ids.length > 0 ? toRecords(await backend.get([...ids], {})) : [];
  return new Map(records.map((record) => [record.id, record]));
}

const lookUpBehind = (seen: readonly MemoryRecord[], backend: Backend) =>
  lookUp(backend, [...new Set(seen.flatMap(({ id, sources }) => [id, ...sources]))]);

/** Turns and a method's records were stored. Any other may have been made by a search, and stands while its sources do. */
function isGone(read: MemoryRecord, found: ReadonlyMap<string, MemoryRecord>): boolean {
  const { kind, id, text, tags, sources } = read;
  const stored = found.get(id);
  if (stored && isHidden(stored) && !isHidden(read)) return true;
  const held = stored?.text;
  // A search may give an excerpt of a turn, or add to it.
  if (kind === "turn") return held === undefined || !(held.includes(text) || text.includes(held));
  if (held !== undefined) return false;
  return tags?.includes(DERIVED) || sources.some((source) => source !== id && !found.has(source));
}

/** The records that a run read and that have been erased, hidden or rewritten since. A backend without `get` cannot tell. */
export async function goneAmong(seen: readonly MemoryRecord[], backend: Backend): Promise<MemoryRecord[]> {
  if (!backend.get) return [];
  const found = await lookUpBehind(seen, backend);
  return seen.filter((record) => isGone(record, found));
}

export async function storedBehind(seen: readonly MemoryRecord[], backend: Backend): Promise<Saved["stored"]> {
  if (!backend.get) return [];
  const found = await lookUpBehind(seen, backend);
  const stored = new Map([...found].map(([id, record]) => [id, digestOf(record)]));
  for (const record of seen) if (isGone(record, found)) stored.set(record.id, GONE);
  return [...stored];
}

/** A kept state holds the text of its evidence. What has been erased since must not come back as an answer. */
export function refuseIfAny(gone: readonly string[]): void {
  const [first, ...others] = new Set(gone);
  if (first === undefined) return;
  throw new RecollectError(
    "REFUSED",
    `The trace holds the record ${JSON.stringify(first)}${others.length > 0 ? ` and ${others.length} more` : ""}, which this memory lacks or has changed. Replay it on the memory that it was made on, or ask the question afresh.`,
  );
}

export async function checkStillStored(stored: Saved["stored"], backend: Backend): Promise<void> {
  const now = await lookUp(
    backend,
    stored.map(([id]) => id),
  );
  refuseIfAny(stored.filter(([id, digest]) => digestOf(now.get(id)) !== digest).map(([id]) => id));
}
