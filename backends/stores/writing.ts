import { isDeepStrictEqual } from "node:util";
import type { AddOptions, CallOptions } from "../../core/backend.js";
import { hasCode } from "../../core/errors.js";
import { compact } from "../../core/fields.js";
import type { Condition } from "../../core/filter.js";
import { distinct, type MemoryRecord } from "../../core/record.js";
import { happenedIn } from "../../core/time/happened.js";
import { type CheckedTurn, repeats } from "../../core/turn.js";
import { batches, isSearchable, type Row, type Table } from "./driver.js";
import type { Engine } from "./engine.js";
import { type DatedTurn, placeTurns } from "./sessions.js";

/** Missing vectors that one call makes up for: some seconds' work, so that no single search stalls. */
const BACKFILL = 2_048;

async function rowsById(table: Table, records: readonly { id: string }[], vectors = false): Promise<Map<string, Row>> {
  const rows = new Map<string, Row>();
  for (const ids of batches(records.map(({ id }) => id))) {
    for (const row of await table.read({ ids }, { vectors })) rows.set(row.record.id, row);
  }
  return rows;
}

async function embed(engine: Engine, records: readonly MemoryRecord[] | CheckedTurn[], options: AddOptions) {
  const texts = [...new Set(records.map(({ text }) => text))];
  const vectors = (await engine.embedder?.documents(texts, options)) ?? [];
  return new Map(vectors.map((vector, index) => [texts[index], vector]));
}

function toRecord(turn: CheckedTurn, now: string, earlier?: MemoryRecord): DatedTurn {
  const at = turn.at ?? earlier?.at ?? now;
  const staysPut = earlier?.at === at && (turn.session ?? earlier.session) === earlier.session;
  // With the spread first, V8 would make a hidden class for every record.
  return compact({
    kind: "turn",
    sources: [turn.id],
    ...turn,
    at,
    session: staysPut ? earlier.session : turn.session,
    sequence: staysPut ? earlier.sequence : undefined,
    happened: happenedIn(turn.text, { now: at, timeZone: turn.timeZone ?? "UTC" }),
  });
}

/** The records that rest on these ids, directly or through one another. */
async function derivedFrom(table: Table, ids: readonly string[]): Promise<string[]> {
  const known = new Set(ids);
  for (let sources = [...ids]; sources.length > 0; ) {
    const found: Row[][] = [];
    for (const batch of batches(sources)) found.push(await table.read({ sources: batch, not: { ids: batch } }));
    sources = [...new Set(found.flat().map(({ record }) => record.id))].filter((id) => !known.has(id));
    for (const id of sources) known.add(id);
  }
  return [...known].slice(ids.length);
}

/** How far a message's own clock may be ahead of the store's. */
const CLOCK_SKEW_MS = 60_000;

/**
 * Gives a turn that is stored as undated its stored id and time, so that sending it again stores nothing. The same words
 * said after that record was stored are another turn.
 */
export async function asStored(table: Table, turns: CheckedTurn[]): Promise<CheckedTurn[]> {
  const stored = await rowsById(
    table,
    turns.flatMap(({ undatedId }) => (undatedId ? { id: undatedId } : [])),
  );
  return turns.map(({ undatedId, ...turn }) => {
    const earlier = undatedId === undefined ? undefined : stored.get(undatedId)?.record;
    const isSame = earlier && Date.parse(turn.at ?? "") <= Date.parse(earlier.at ?? "") + CLOCK_SKEW_MS;
    return isSame ? { ...turn, id: earlier.id, at: earlier.at } : turn;
  });
}

export async function addTurns(engine: Engine, table: Table, turns: CheckedTurn[], now: string, options: AddOptions) {
  const latest = distinct(turns.toReversed()).reverse();
  const isNew = (stored: Map<string, Row>) => (turn: CheckedTurn) => !repeats(turn, stored.get(turn.id)?.record);
  const candidates = latest.filter(isNew(await rowsById(table, latest)));
  if (candidates.length === 0) return;
  const vectors = await embed(engine, candidates, options);

  await table.exclusively(async (locked) => {
    // Another process may have written while the embedder ran.
    const stored = await rowsById(locked, candidates);
    const records = candidates.filter(isNew(stored)).map((turn) => toRecord(turn, now, stored.get(turn.id)?.record));
    await placeTurns(locked, records);
    const replaced = records.map(({ id }) => id).filter((id) => stored.has(id));
    const staying = new Set(records.map(({ id }) => id));
    const outdated = (await derivedFrom(locked, replaced)).filter((id) => !staying.has(id));
    options.signal?.throwIfAborted();
    await locked.write(
      records.map((record) => ({ record, vector: vectors.get(record.text) })),
      outdated,
    );
    if (replaced.length === 0) return;
    options.onWarning?.({
      code: "TURN_REPLACED",
      message: `${replaced.length} stored turn(s), such as ${JSON.stringify(replaced[0])}, were replaced by new content with the same id.`,
    });
  }, options.signal);
}

export async function writeRecords(
  engine: Engine,
  table: Table,
  put: MemoryRecord[],
  remove: readonly string[],
  options: CallOptions,
) {
  const records = distinct(put.toReversed()).reverse();
  const stored = await rowsById(table, records, true);
  const kept = ({ id, text }: MemoryRecord) =>
    stored.get(id)?.record.text === text ? stored.get(id)?.vector : undefined;
  const changed = records.filter((record) => !isDeepStrictEqual(record, stored.get(record.id)?.record));
  const unseen = changed.filter((record) => isSearchable(record) && !kept(record));
  const vectors = await embed(engine, unseen, options);
  const rows = changed.map((record) => ({
    record,
    vector: isSearchable(record) ? (kept(record) ?? vectors.get(record.text)) : undefined,
  }));
  const staying = new Set(records.map(({ id }) => id));
  const leaving = [...new Set(remove)].filter((id) => !staying.has(id));
  if (rows.length + leaving.length === 0) return;
  options.signal?.throwIfAborted();
  await table.exclusively((locked) => locked.write(rows, leaving), options.signal);
}

export function erase(table: Table, where: Condition, signal?: AbortSignal): Promise<string[]> {
  return table.exclusively(async (locked) => {
    const matched = (await locked.read(where)).map(({ record }) => record.id);
    const ids = matched.concat(await derivedFrom(locked, matched));
    if (ids.length > 0) await locked.write([], ids);
    // Also with nothing matched: running a killed `forget` again must finish its clean-up.
    await locked.purge();
    return ids;
  }, signal);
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
      const current = [...(await rowsById(locked, waiting)).values()];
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
