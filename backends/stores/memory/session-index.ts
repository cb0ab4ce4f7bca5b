import type { Bounds } from "../../../core/filter.js";
import type { MemoryRecord } from "../../../core/record.js";
import type { Row } from "../driver.js";
import { SortedRows } from "./sorted-rows.js";

const placeOf = ({ sequence = -1 }: MemoryRecord) => sequence;
const bySequence = (a: Row, b: Row) => placeOf(a.record) - placeOf(b.record);

/** Each session's rows by `sequence`, so that a turn's neighbours cost the same in a session of any length. */
export class SessionIndex {
  private readonly sessions = new Map<string | undefined, SortedRows>();

  add(row: Row): void {
    const { session } = row.record;
    if (session === undefined) return;
    const rows = this.sessions.get(session) ?? new SortedRows(bySequence);
    this.sessions.set(session, rows);
    rows.add(row);
  }

  delete(removed: ReadonlySet<Row>): void {
    for (const session of new Set([...removed].map(({ record }) => record.session))) {
      const rows = this.sessions.get(session);
      rows?.delete(removed);
      if (rows?.size === 0) this.sessions.delete(session);
    }
  }

  stretch(session: string, { from = -1, to = Infinity }: Bounds<number> = {}): Row[] {
    const reaches = (bound: number) => (record: MemoryRecord) => placeOf(record) >= bound;
    return [...(this.sessions.get(session)?.between(reaches(from), reaches(to)) ?? [])];
  }

  findLast(session: string, test: (record: MemoryRecord) => boolean): Row | undefined {
    return this.sessions.get(session)?.findLast(test);
  }
}
