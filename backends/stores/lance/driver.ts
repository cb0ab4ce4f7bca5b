import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import pLimit from "p-limit";
import { RecollectError, type Warning } from "../../../core/errors.js";
import { type Driver, isWithin, ROOT, scopeKey } from "../driver.js";
import { missingStore } from "../faults.js";
import { Database } from "./database.js";
import { explain, reread } from "./faults.js";
import { checkFormat, recordedEmbedder } from "./header.js";
import { library } from "./library.js";
import { ignoreMissing } from "./lock-claims.js";
import { LanceTable } from "./table.js";

interface Access {
  storageOptions?: Record<string, string>;
  create: boolean;
  onWarning: (warning: Warning) => void;
}

/** LanceDB's defaults are 6 GB and 1 GB. */
const INDEX_CACHE_BYTES = 1n << 30n;
const METADATA_CACHE_BYTES = 1n << 27n;

/** A table for each scope keeps scopes apart, and makes statistics, search and erasure cost what that scope holds. */
const tableName = (scope: string) => `scope-${scopeKey(scope)}`;

const OBJECT_STORE = /^(s3|s3\+ddb|gs|az):/;

function folderOf(uri: string): string | undefined {
  if (uri.startsWith("file://")) return fileURLToPath(uri);
  if (!/^[a-z][a-z\d+]+:\/\//i.test(uri)) return resolve(uri);
  // LanceDB would ignore them, and quote them in its errors.
  if (OBJECT_STORE.test(uri) && /^[^/]*\/\/[^/]*:.*@|^\w+:.*\?/s.test(uri)) {
    throw new RecollectError(
      "INVALID_INPUT",
      "A store's URI cannot hold credentials or settings. Pass storageOptions.",
    );
  }
  if (OBJECT_STORE.test(uri)) return undefined;
  throw new RecollectError(
    "INVALID_INPUT",
    `A LanceDB store cannot be at a ${uri.split(":")[0]}:// address. Use a folder, or s3://, gs:// or az://.`,
  );
}

async function checkFolder(folder: string, label: string, create: boolean): Promise<void> {
  const found = await stat(folder).catch(ignoreMissing);
  if (!found && !create) throw missingStore(label);
  if (found?.isDirectory() === false) throw new RecollectError("INVALID_INPUT", `${label} is a file. Name a folder.`);
}

/** Tables that a listing reads at once. */
const LISTED_TOGETHER = 8;

/** Each table holds its scope's name, so that one commit writes both, and no scope waits for a shared list. */
function scopeLister(database: Database, onWarning: Access["onWarning"]): Driver["scopes"] {
  // A table's name is a hash of its scope's, so this never goes out of date.
  const known = new Map<string, string>();
  return async (within, signal) => {
    const names = await reread(database.label, () => database.names());
    const wanted = names.filter(
      (name) =>
        /^scope-[0-9a-f]+$/.test(name) && name !== tableName(ROOT) && isWithin(within, known.get(name) ?? within),
    );
    return pLimit(LISTED_TOGETHER).map(wanted, async (name) => {
      signal.throwIfAborted();
      const scope = await new LanceTable(database, name, onWarning).describe();
      if (scope.name) known.set(name, scope.name);
      return scope;
    });
  };
}

export async function lanceDriver(uri: string, { storageOptions, create, onWarning }: Access): Promise<Driver> {
  const folder = folderOf(uri);
  const label = `The store at ${folder ? uri : uri.replace(/\/\/[^/]*@/, "//").replace(/\?.*/, "")}`;
  const loaded = await library();
  let opened: Database | undefined;
  try {
    if (folder) await checkFolder(folder, label, create);
    const connect = () => {
      const session = new loaded.lancedb.Session(INDEX_CACHE_BYTES, METADATA_CACHE_BYTES);
      return loaded.lancedb.connect(folder ?? uri, { storageOptions, session, readConsistencyInterval: 0 });
    };
    const database = new Database(loaded, await connect(), connect, label, folder);
    opened = database;
    await checkFormat(database, create);
    return {
      label,
      table: (scope) => new LanceTable(database, tableName(scope), onWarning, scope === ROOT ? undefined : scope),
      scopes: scopeLister(database, onWarning),
      embedder: (claim) => recordedEmbedder(database, claim),
      close: () => database.close(),
    };
  } catch (error) {
    await opened?.close();
    throw explain(label, error);
  }
}
