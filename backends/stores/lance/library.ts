import { createRequire } from "node:module";
import type * as LanceDb from "@lancedb/lancedb";
import type * as Arrow from "apache-arrow";
import { missingPeer } from "../../../core/errors.js";

export interface Library {
  lancedb: typeof LanceDb;
  arrow: typeof Arrow;
}

/** Imported by a variable, which bundlers leave alone: they cannot bundle its native code. */
const PACKAGE = "@lancedb/lancedb";

let loading: Promise<Library> | undefined;

async function load(): Promise<Library> {
  // LanceDB reads its log level once, as it loads, and by default warns of routine events on standard error.
  const unset = process.env.LANCEDB_LOG === undefined;
  if (unset) process.env.LANCEDB_LOG = "off";
  try {
    const lancedb: typeof LanceDb = await import(PACKAGE).catch(missingPeer(`${PACKAGE}@0.37`));
    // Its own copy of Arrow, whose classes it recognises.
    const arrow = createRequire(createRequire(import.meta.url).resolve(PACKAGE))("apache-arrow");
    return { lancedb, arrow };
  } catch (error) {
    loading = undefined;
    throw error;
  } finally {
    if (unset) delete process.env.LANCEDB_LOG;
  }
}

export function library(): Promise<Library> {
  loading ??= load();
  return loading;
}
