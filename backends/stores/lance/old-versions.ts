import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Table } from "@lancedb/lancedb";
import { RecollectError } from "../../../core/errors.js";
import type { Database } from "./database.js";
import { ignoreMissing } from "./lock-claims.js";

/** The folders of a table. Versions come first, so that a kill leaves no version whose files are missing. */
const PARTS = ["_versions", "data", "_deletions", "_indices", "_transactions"];

/** LanceDB's names for versions count down. */
const manifestOf = (version: number) => `${2n ** 64n - 1n - BigInt(version)}.manifest`;

async function entriesOf(root: string): Promise<{ part: string; file: string; path: string }[]> {
  const entries = [];
  for (const part of PARTS) {
    for (const file of (await readdir(join(root, part)).catch(ignoreMissing)) ?? []) {
      if (part !== "_versions" || file.endsWith(".manifest"))
        entries.push({ part, file, path: join(root, part, file) });
    }
  }
  return entries;
}

/**
 * Runs `rewrite`, which moves every live row to new files, and makes sure that nothing from before it is left. LanceDB
 * spares, without a word, the files whose times lie ahead, as they do in a store that was unzipped in another zone.
 */
export async function clearOldVersions(database: Database, name: string, table: Table, rewrite: () => Promise<void>) {
  const unconfirmed = (reason: string) =>
    new RecollectError(
      "BACKEND_FAILED",
      `${database.label} no longer returns the erased records, but its files may still hold them: ${reason}. Then run forget again.`,
    );
  const root = database.folderOf(name);
  const last = await table.version();
  const old = new Set(root ? (await entriesOf(root)).map(({ path }) => path) : []);
  await rewrite();

  if (root) {
    const entries = await entriesOf(root);
    const left = entries.filter(({ path }) => old.has(path));
    const current = manifestOf(await table.version());
    const newest = entries.find(({ file, path }) => file === current && !old.has(path));
    // The versions that `rewrite` made on its way may name old files.
    const passed = entries.filter((entry) => entry.part === "_versions" && entry !== newest);
    const manifest = newest && (await readFile(newest.path));
    if (!manifest || left.some(({ part, file }) => part === "data" && manifest.includes(file))) {
      throw unconfirmed("LanceDB did not move every row. Use @lancedb/lancedb 0.37");
    }
    await database.confirmLock(name);
    for (const { path } of [...passed, ...left]) await rm(path, { recursive: true, force: true });
  }
  if ((await table.listVersions()).some(({ version }) => version <= last)) {
    throw unconfirmed("old versions were kept, since a writer's clock was ahead of this one. Set the clocks");
  }
}
