import { batches } from "../../core/batches.js";
import type { MemoryRecord } from "../../core/record.js";
import type { Row, Table } from "./driver.js";

export async function rowsById(table: Table, ids: readonly string[], vectors = false): Promise<Map<string, Row>> {
  const rows = new Map<string, Row>();
  for (const batch of batches(ids)) {
    for (const row of await table.read({ ids: batch }, { vectors })) rows.set(row.record.id, row);
  }
  return rows;
}

export async function recordsById(table: Table, ids: readonly string[]): Promise<Map<string, MemoryRecord>> {
  return new Map([...(await rowsById(table, ids))].map(([id, { record }]) => [id, record]));
}

/** The other records that rest on these ids, directly or through one another. */
export async function derivedFrom(table: Table, ids: readonly string[]): Promise<MemoryRecord[]> {
  const known = new Set(ids);
  const derived: MemoryRecord[] = [];
  for (let sources = [...ids]; sources.length > 0; ) {
    const next: string[] = [];
    for (const batch of batches(sources)) {
      for (const { record } of await table.read({ sources: batch, not: { ids: batch } })) {
        if (known.has(record.id)) continue;
        known.add(record.id);
        next.push(record.id);
        derived.push(record);
      }
    }
    sources = next;
  }
  return derived;
}
