import { createWriteStream } from "node:fs";
import { rename, rm, stat } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { messageOf, RecollectError } from "../../core/errors.js";
import { exportLines } from "../../ingest/formats/export.js";
import { defineCommand } from "../command.js";
import { requireDb, scopeLabel, storeFlags, withStore } from "../store.js";
import { count, safeJson } from "../text.js";

/** Writes beside the file and then renames, so that a failed export leaves an earlier one whole. */
async function writeWhole(path: string, lines: AsyncIterable<string>, signal: AbortSignal): Promise<void> {
  // Renaming over a device or a pipe would replace it.
  const isSpecial = (await stat(path).catch(() => undefined))?.isFile() === false;
  const draft = isSpecial ? path : `${path}.${process.pid}.tmp`;
  try {
    await pipeline(lines, createWriteStream(draft, { mode: 0o600, flush: !isSpecial }), { signal });
    if (!isSpecial) await rename(draft, path);
  } catch (cause) {
    if (!isSpecial) await rm(draft, { force: true }).catch(() => {});
    if (cause instanceof RecollectError) throw cause;
    throw new Error(`${path}: could not be written (${messageOf(cause).split(",")[0]}). Choose another --out.`, {
      cause,
    });
  }
}

export const command = defineCommand({
  usage: "--db DIR [--scope NAME] [--out FILE]",
  flags: { ...storeFlags, out: { value: "FILE", help: "Where to write (default: standard output)" } },
  examples: ["--db memory --out backup.jsonl", "--db memory --scope ana | gzip > ana.jsonl.gz"],

  async run({ flags: { db, scope, out = "-" }, terminal, signal }) {
    const settings = { db: requireDb(db, "export"), scope, embeddings: false as const, onWarning: terminal.warn };
    let records = 0;
    await withStore(settings, async (store) => {
      async function* lines() {
        for await (const line of exportLines(store, signal)) {
          if ("id" in line && ++records % 100 === 0 && (out !== "-" || !terminal.stdout.isTTY)) {
            terminal.progress(`Exporting: ${count(records, "record")}`);
          }
          yield `${safeJson(line)}\n`;
        }
      }
      if (out === "-") await pipeline(lines(), terminal.stdout, { signal, end: false });
      else await writeWhole(out, lines(), signal);
    });
    const whence = scope
      ? `from the scope ${scopeLabel(scope)}.`
      : "from outside any scope. If recollect scopes lists any, export each with --scope.";
    terminal.note(`Exported ${count(records, "record")} ${whence}`);
  },
});
