import { isDeepStrictEqual } from "node:util";
import type { WriteOptions } from "../../core/backend.js";
import { RecollectError } from "../../core/errors.js";
import type { Condition } from "../../core/filter.js";
import { distinct, idsOf, type MemoryRecord } from "../../core/record.js";
import { withCurrentDates } from "../../core/time/happened.js";
import { isSearchable, type Table } from "./driver.js";
import type { Engine } from "./engine.js";
import { markRows } from "./erasing.js";
import { erasedTurnsReturned, isMarkOf, markId, withoutMarks } from "./marks.js";
import { derivedFrom, recordsById, rowsById } from "./rows.js";
import { embed } from "./vectors.js";

/** A validated call of `write`. */
export interface Write {
  put: MemoryRecord[];
  remove: string[];
  erase: string[];
  expect: { where: Condition; records: MemoryRecord[] }[];
}

/** Refuses the write unless each filter matches just what its caller read. */
async function checkExpectations(locked: Table, expect: Write["expect"]): Promise<void> {
  for (const { where, records } of expect) {
    const rows = await locked.read(withoutMarks(where));
    const stored = new Map(rows.map(({ record }) => [record.id, withCurrentDates(record)]));
    const read = new Map(records.map((record) => [record.id, record]));
    const changed = [...read.keys(), ...stored.keys()].find((id) => !isDeepStrictEqual(read.get(id), stored.get(id)));
    if (changed === undefined) continue;
    const message = `${JSON.stringify(changed)} changed after it was read, so nothing was written. Run it again.`;
    throw new RecollectError("REFUSED", message);
  }
}

/** The records that would undo an erasure: erased turns, and all that rests on them. */
async function returning(table: Table, records: readonly MemoryRecord[], withDerived: boolean): Promise<Set<string>> {
  const turns = new Map(records.filter(({ kind }) => kind === "turn").map((turn) => [turn.id, turn]));
  const ids = [...new Set([...turns.keys(), ...(withDerived ? records.flatMap(({ sources }) => sources) : [])])];
  const marks = await recordsById(table, ids.map(markId));
  const marked = ids.filter((id) => marks.has(markId(id)));
  const stored = await recordsById(table, marked);
  const erased = new Set(
    marked.filter((id) => {
      const turn = turns.get(id);
      return turn ? stored.get(id)?.text !== turn.text && isMarkOf(turn, marks.get(markId(id))) : !stored.has(id);
    }),
  );
  for (let size = 0; withDerived && size < erased.size; ) {
    size = erased.size;
    for (const { id, sources } of records) if (sources.some((source) => erased.has(source))) erased.add(id);
  }
  return erased;
}

/** What is to be written of these records as the table stands, each with the vector that it can keep. */
async function plan(table: Table, records: readonly MemoryRecord[], skipErased: boolean) {
  const stored = await rowsById(table, idsOf(records), true);
  const changed = records.filter((record) => !isDeepStrictEqual(record, stored.get(record.id)?.record));
  const reworded = changed.filter(({ id, text }) => stored.get(id)?.record.text !== text);
  const erased = await returning(table, reworded, skipErased);
  const rows = changed
    .filter(({ id }) => !skipErased || !erased.has(id))
    .map((record) => {
      const earlier = stored.get(record.id);
      return { record, vector: earlier?.record.text === record.text ? earlier.vector : undefined };
    });
  return { rows, returned: skipErased ? 0 : erased.size };
}

export async function writeRecords(engine: Engine, table: Table, write: Write, options: WriteOptions): Promise<void> {
  const { skipErased = false, signal, onWarning } = options;
  const records = distinct(write.put.toReversed()).reverse();
  if (records.length + write.remove.length + write.erase.length + write.expect.length === 0) return;
  const searchable = engine.embedder ? records.filter(isSearchable) : [];
  const unseen = (await plan(table, searchable, skipErased)).rows.flatMap((row) => (row.vector ? [] : row.record));
  const vectors = await embed(engine, unseen, options);
  signal?.throwIfAborted();

  const returned = await table.exclusively(async (locked) => {
    await checkExpectations(locked, write.expect);
    const { rows, returned } = await plan(locked, records, skipErased);
    const staying = new Set(idsOf(records));
    const erased = [...(await recordsById(locked, write.erase)).values()];
    const resting = (await derivedFrom(locked, write.erase)).filter(({ id }) => !staying.has(id));
    const leaving = [...new Set([...write.remove, ...write.erase, ...idsOf(resting)])].filter((id) => !staying.has(id));
    const put = rows.map(({ record, vector }) => ({
      record,
      vector: isSearchable(record) ? (vector ?? vectors.get(record.text)) : undefined,
    }));
    const marks = await markRows(locked, erased.concat(resting));
    if (put.length + leaving.length > 0) await locked.write([...put, ...marks], leaving, { erases: erased.length > 0 });
    return returned;
  }, signal);
  if (returned > 0) onWarning?.(erasedTurnsReturned(returned));
}
