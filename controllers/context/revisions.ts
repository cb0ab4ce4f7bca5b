import type { MemoryRecord } from "../../core/record.js";
import { companionsOf } from "../shared/support/later.js";

/** By a record's id, the later record that is likeliest to have overturned it. */
export type Revisions = ReadonlyMap<string, MemoryRecord>;

/** The revisions of the best of some records, from among those that are `wanted`. */
export function revisionsOf(
  query: string,
  records: readonly MemoryRecord[],
  wanted: (record: MemoryRecord) => boolean,
) {
  const companions = [...companionsOf(query, records, records.filter(wanted))];
  return new Map(companions.flatMap(([{ id }, [later]]) => (later ? [[id, later] as const] : [])));
}
