import type { Bounds } from "../../../core/filter.js";
import { chronologically, type MemoryRecord, type Position } from "../../../core/record.js";
import type { Row } from "../driver.js";

export const oldestFirst = (a: Row, b: Row): number => chronologically(a.record, b.record);

/** Rows in time order. Appending in order costs nothing; rows added out of order are sorted at the next read. */
export class Timeline {
  private rows: Row[] = [];
  private sorted = true;

  add(row: Row): void {
    const last = this.rows.at(-1);
    if (last && oldestFirst(last, row) > 0) this.sorted = false;
    this.rows.push(row);
  }

  delete(rows: readonly Row[]): void {
    const removed = new Set(rows);
    if (removed.size > 0) this.rows = this.rows.filter((row) => !removed.has(row));
  }

  *between({ from = "", to }: Bounds<string> = {}, after?: Position): Generator<Row> {
    if (!this.sorted) this.rows.sort(oldestFirst);
    this.sorted = true;
    const start = this.firstWhere(
      (record) => (record.at ?? "") >= from && (!after || chronologically(record, after) > 0),
    );
    const end = to === undefined ? this.rows.length : this.firstWhere((record) => (record.at ?? "") >= to);
    for (let index = start; index < end; index++) yield this.rows[index] as Row;
  }

  private firstWhere(reached: (record: MemoryRecord) => boolean): number {
    let [low, high] = [0, this.rows.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (reached((this.rows[middle] as Row).record)) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
