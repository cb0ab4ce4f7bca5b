import { compact, toIso } from "../../core/fields.js";
import type { Condition } from "../../core/filter.js";
import { fallenAmong, originalsBehind } from "../../core/lineage.js";
import { idsOf, type MemoryRecord } from "../../core/record.js";
import type { Row, Table } from "./driver.js";
import { markId, marksOf, withoutMarks, worthMarking } from "./marks.js";
import { derivedFrom, recordsById, rowsById } from "./rows.js";

/** The marks that erasing these records leaves. */
export async function markRows(locked: Table, erased: readonly MemoryRecord[]): Promise<Row[]> {
  const words = worthMarking(erased);
  const earlier = await recordsById(locked, idsOf(words).map(markId));
  return marksOf(words, earlier, toIso(Date.now())).map((record) => ({ record }));
}

/** The originals that a merge hid behind one of these records, back in sight. */
async function uncoveredRows(locked: Table, erased: readonly MemoryRecord[]): Promise<Row[]> {
  const gone = new Set(idsOf(erased));
  let rows = new Map<string, Row>();
  const originals = await originalsBehind(fallenAmong(erased), async (ids) => {
    rows = await rowsById(locked, ids, true);
    return [...rows.values()].flatMap(({ record }) => (gone.has(record.id) ? [] : record));
  });
  return originals.map((record) => ({
    record: compact({ ...record, status: undefined }),
    vector: rows.get(record.id)?.vector,
  }));
}

export function erase(table: Table, where: Condition, signal?: AbortSignal): Promise<string[]> {
  return table.exclusively(async (locked) => {
    const matched = (await locked.read(withoutMarks(where))).map(({ record }) => record);
    const erased = matched.concat(await derivedFrom(locked, idsOf(matched)));
    if (erased.length > 0) {
      const put = (await markRows(locked, erased)).concat(await uncoveredRows(locked, erased));
      await locked.write(put, idsOf(erased), { erases: true });
    }
    // Also with nothing matched: running a killed `forget` again must finish its clean-up.
    await locked.purge();
    return idsOf(erased);
  }, signal);
}
