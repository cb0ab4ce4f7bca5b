import type { Memory } from "../../core/backend.js";
import { RecollectError } from "../../core/errors.js";
import { compact, isObject } from "../../core/fields.js";
import { type MemoryRecord, RecordFields, STATUSES } from "../../core/record.js";
import { type Draft, invalid, shown } from "../draft.js";
import type { JsonFormat, RecordReader } from "../format.js";

/** Raise it when older releases would misread an export, and keep reading every earlier version. */
const VERSION = 1;
const PAGE = 2_000;
const FIELDS = RecordFields.keyof().options;

/** With its fields in one order, so that two exports of the same memory are the same bytes. */
const inOrder = (record: MemoryRecord) => compact(Object.fromEntries(FIELDS.map((field) => [field, record[field]])));

/** The lines of an export: a header, every record of every status, and a last line that shows it to be complete. */
export async function* exportLines(memory: Memory, signal?: AbortSignal): AsyncIterable<object> {
  yield { recollect: "export", version: VERSION };
  let page: MemoryRecord[] = [];
  do {
    page = await memory.scan({ status: STATUSES }, { limit: PAGE, after: page.at(-1), signal });
    yield* page.map(inOrder);
  } while (page.length === PAGE);
  yield { recollect: "end" };
}

/** Follows a file's leaves, and claims those from an export's header to its last line. */
function exportReader(name: string): RecordReader {
  let isOpen = false;
  const cutOff = (place: string) => invalid(place, "the export is cut off before its last line. Export it again.");
  return {
    read({ value, place }): Draft[] | undefined {
      const { recollect: mark, version } = isObject(value) ? value : ({} as Record<string, unknown>);
      if (mark !== "export" && mark !== "end") return isOpen ? [{ place, record: value }] : undefined;
      if (mark === "export" && isOpen) throw cutOff(place);
      if (mark === "export" && version !== VERSION) {
        const found = `is an export of version ${shown(version ?? "none")}, and this release reads version ${VERSION}`;
        throw new RecollectError("STORE_FORMAT", `${name}: ${found}. Upgrade recollect.`);
      }
      isOpen = mark === "export";
      return [];
    },
    finish() {
      if (isOpen) throw cutOff(name);
      return [];
    },
  };
}

export const ownExport: JsonFormat = { name: "export", open: ({ file }) => exportReader(file.name) };
