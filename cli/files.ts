import { createReadStream, createWriteStream, rmSync } from "node:fs";
import { mkdtemp, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Store } from "../core/backend.js";
import { DATE_ORDERS } from "../core/time/written.js";
import { EPOCHS, type ReadOptions } from "../ingest/draft.js";
import { TEXT_FORMATS } from "../ingest/formats/table.js";
import type { Loaded, Survey } from "../ingest/load.js";
import { checkSize, type Input } from "../ingest/source.js";
import { type Context, type Flags, UsageError, type Values } from "./command.js";
import { count, number } from "./text.js";

export const fileFlags = {
  "date-order": { value: "ORDER", choices: DATE_ORDERS, help: "How a file writes 03/04/2025" },
  epoch: { value: "NAME", choices: EPOCHS, help: "Whether times that are numbers count from 1970 or 2001" },
  encoding: { value: "NAME", help: "A file's encoding, such as windows-1251 (default: detected)" },
  format: { value: "NAME", choices: TEXT_FORMATS.map(({ name }) => name), help: "Read files as" },
  field: { value: "FIELD=NAME", multiple: true, help: "A file's own name for text, speaker, at, id or session" },
  "new-ids": { help: "Derive ids from the content, whatever ids a file gives" },
  "skip-bad-lines": { help: "Go on without a line that is cut off or cannot be read" },
  "keep-system": { help: "Keep system and tool messages" },
} as const satisfies Flags;

function fieldsOf(pairs: string[] = []): ReadOptions["fields"] {
  const entries = pairs.map((pair) => {
    const [, field, name] = /^(text|speaker|at|id|session|metadata)=(.+)$/.exec(pair) ?? [];
    if (field) return [field, name];
    throw new UsageError(`--field cannot be "${pair}". Write text=NAME, or speaker, at, id, session or metadata.`);
  });
  return Object.fromEntries(entries);
}

export const readOptions = (flags: Values<typeof fileFlags>, timeZone?: string): ReadOptions => ({
  timeZone,
  dateOrder: flags["date-order"],
  epoch: flags.epoch,
  encoding: flags.encoding,
  format: flags.format,
  fields: fieldsOf(flags.field),
  newIds: flags["new-ids"],
  keepSystem: flags["keep-system"],
  skipBadLines: flags["skip-bad-lines"],
});

/** Files are read twice and a pipe only once, so a pipe's content waits in a private file until the process ends. */
async function toInput(path: string, { terminal, signal }: Context): Promise<Input> {
  const stats = path === "-" ? undefined : await stat(path).catch(() => undefined);
  if (path !== "-" && !stats?.isFIFO()) return path;
  const name = path === "-" ? "standard input" : path;
  const folder = await mkdtemp(join(tmpdir(), "recollect-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  async function* limited(chunks: AsyncIterable<Buffer>) {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      checkSize(name, size);
      yield chunk;
    }
  }
  const copy = join(folder, "input");
  await pipeline(path === "-" ? terminal.stdin : createReadStream(path), limited, createWriteStream(copy), { signal });
  return { path: copy, name };
}

export interface CheckedFiles extends Survey {
  into(store: Store, skipErased?: boolean): Promise<Loaded>;
}

/** Reads files through once, and throws on any fault in them. Only then can they go into a store. */
export async function checkFiles(paths: string[], options: ReadOptions, context: Context): Promise<CheckedFiles> {
  const { terminal, signal } = context;
  const [{ load, survey }, { readEntries }] = await Promise.all([
    import("../ingest/load.js"),
    import("../ingest/read.js"),
  ]);
  const inputs = await Promise.all([...new Set(paths)].map((path) => toInput(path, context)));
  const found = await survey(inputs, {
    ...options,
    signal,
    onProgress: (done) => done % 100 === 0 && terminal.progress(`Checking: ${count(done, "turn")}`),
  });
  if (found.undated > 0) {
    const message = `${count(found.undated, "turn has", "turns have")} no time, and will count as said now.`;
    found.warnings.push({ code: "UNDATED_TURNS", message });
  }

  async function into(store: Store, skipErased?: boolean) {
    let returned = 0;
    const loaded = await load(readEntries(inputs, { ...options, signal }), store, {
      signal,
      skipErased,
      // Replaced and erased turns are counted, and reported once.
      onWarning(warning) {
        if (warning.code === "ERASED_TURNS") returned += warning.count ?? 0;
        else if (warning.code !== "TURN_REPLACED") found.warnings.push(warning);
      },
      onProgress(done) {
        const share = Math.floor((100 * done) / found.entries);
        terminal.progress(`Indexing: ${number(done)} of ${count(found.entries, "turn")} (${share}%)`);
      },
    });
    const message = `${count(returned, "turn")} that had been erased came back. Forget again, and import with --skip-erased in future.`;
    if (returned > 0) found.warnings.push({ code: "ERASED_TURNS", message, count: returned });
    return loaded;
  }
  return { ...found, into };
}

export const totalSkipped = ({ skipped }: Survey) => Object.values(skipped).reduce((sum, { count }) => sum + count, 0);

/** "3 (notice: 2, attachment: 1)", or nothing if none was skipped. */
export function skippedLine(found: Survey): string | undefined {
  const total = totalSkipped(found);
  const each = Object.entries(found.skipped).map(([reason, { count }]) => `${reason}: ${number(count)}`);
  return total > 0 ? `${number(total)} (${each.join(", ")})` : undefined;
}
