/** What `search` and `list` share. */
import type { ScopedStore } from "../core/backend.js";
import { compact } from "../core/fields.js";
import type { Filter } from "../core/filter.js";
import { type MemoryRecord, STATUSES } from "../core/record.js";
import { type Context, type Flags, UsageError, type Values } from "./command.js";
import { filterFlags, filterOf } from "./filter.js";
import { quotation } from "./render.js";
import { storeFlags } from "./store.js";
import { shorten } from "./text.js";

export const lookFlags = {
  ...storeFlags,
  ...filterFlags,
  kind: { value: "KIND", multiple: true, help: "Records of this kind, such as turn or fact" },
  status: { value: "STATUS", multiple: true, choices: STATUSES, help: "Records of this status, in place of active" },
  json: { help: "Print the whole records as JSON" },
} as const satisfies Flags;
type Given = Values<typeof lookFlags>;

/** Of a longer text, a terminal shows the start. */
const SHOWN_CHARACTERS = 2_000;

export const lookFilter = (flags: Given): Filter =>
  compact({ ...filterOf(flags), kind: flags.kind, status: flags.status });

export function limitFlag(limit: string | undefined): number | undefined {
  if (limit === undefined) return undefined;
  if (/^[1-9]\d{0,8}$/.test(limit)) return Number(limit);
  throw new UsageError(`--limit cannot be "${limit}". Give a whole number from 1.`);
}

export function showRecords(records: readonly MemoryRecord[], flags: Given, { terminal }: Context): void {
  const view = { style: terminal.out, timeZone: flags["time-zone"] };
  const text = ({ text, status }: MemoryRecord) =>
    (status ? `[${status}] ` : "") + (text.length > SHOWN_CHARACTERS ? shorten(text, SHOWN_CHARACTERS) : text);
  if (records.length > 0) terminal.print(records.flatMap((record) => [...quotation(text(record), record, view), ""]));
}

/** An empty result most often means that the records are in another scope. */
export async function explainNothing(store: ScopedStore, { terminal, signal }: Context): Promise<void> {
  const isEmpty = (await store.scan({ status: STATUSES }, { limit: 1, signal })).length === 0;
  terminal.note(isEmpty ? "This scope is empty. recollect scopes names the others, for --scope." : "Nothing matches.");
}
