import type { AddOptions, CallOptions } from "../../core/backend.js";
import { hasCode } from "../../core/errors.js";
import { idsOf, type MemoryRecord } from "../../core/record.js";
import type { Table } from "./driver.js";
import type { Engine } from "./engine.js";
import { rowsById } from "./rows.js";

/** Missing vectors that one call makes up for: some seconds' work, so that no single search stalls. */
const BACKFILL = 2_048;

/** Vectors by text. It is slow, so it is never called under a table's lock. */
export async function embed(engine: Engine, records: readonly { text: string }[], options: AddOptions) {
  const texts = [...new Set(records.map(({ text }) => text))];
  const vectors = (await engine.embedder?.documents(texts, options)) ?? [];
  return new Map(vectors.map((vector, index) => [texts[index], vector]));
}

/** After vectors could not be kept, as on a full disk, searches make no more for this long. */
const BACKFILL_PAUSE_MS = 60_000;
const failedBackfills = new WeakMap<Engine, { until: number; reason: string }>();

/** Gives vectors to records that were stored while no embedder was at hand. */
export async function fillVectors(engine: Engine, table: Table, options: CallOptions): Promise<void> {
  const warn = (outlook: string) =>
    options.onWarning?.({
      code: "VECTORS_PENDING",
      message: `Some records have no vector yet and are found by their words alone. ${outlook}`,
    });
  const failed = failedBackfills.get(engine);
  if (failed && Date.now() < failed.until) return warn(failed.reason);
  let waiting: MemoryRecord[] = [];
  try {
    // A read-only store refuses even an empty write, before any embedding is paid for.
    await table.exclusively((locked) => locked.write([], []), options.signal);
    waiting = (await table.unembedded(BACKFILL + 1)).map(({ record }) => record);
    const vectors = await embed(engine, waiting.slice(0, BACKFILL), options);
    if (vectors.size === 0) return;
    await table.exclusively(async (locked) => {
      const current = [...(await rowsById(locked, idsOf(waiting))).values()];
      const rows = current.map(({ record }) => ({ record, vector: vectors.get(record.text) }));
      await locked.write(
        rows.filter(({ vector }) => vector),
        [],
      );
    }, options.signal);
    if (waiting.length > BACKFILL) warn(`Each search fills in ${BACKFILL} more.`);
  } catch (error) {
    // A store that is full or read-only can still be searched.
    if (!hasCode(error, "BACKEND_FAILED")) throw error;
    if (waiting.length > 0)
      failedBackfills.set(engine, { until: Date.now() + BACKFILL_PAUSE_MS, reason: error.message });
    warn(error.message);
  }
}
