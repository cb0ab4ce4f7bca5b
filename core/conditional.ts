import type { WriteOptions } from "./backend.js";
import { batches } from "./batches.js";
import { hasCode } from "./errors.js";
import { idsOf, type MemoryRecord } from "./record.js";

export type Expectation = NonNullable<WriteOptions["expect"]>[number];

const ATTEMPTS = 8;

/** Expects these records to be as they were read, and the other `asked` ids to be missing still. */
export function unchanged(records: readonly MemoryRecord[], asked: readonly string[] = []): Expectation[] {
  const byId = new Map(records.map((record) => [record.id, record]));
  const all = [...new Set([...idsOf(records), ...asked])];
  return batches(all).map((ids) => ({ filter: { ids }, records: ids.flatMap((id) => byId.get(id) ?? []) }));
}

/** Runs a read and its conditional write again if another writer came between them. */
export async function untilUndisturbed<Value>(readAndWrite: () => Promise<Value>): Promise<Value> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await readAndWrite();
    } catch (error) {
      if (attempt === ATTEMPTS || !hasCode(error, "REFUSED")) throw error;
    }
  }
}
