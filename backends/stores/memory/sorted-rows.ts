import type { MemoryRecord } from "../../../core/record.js";
import type { Row } from "../driver.js";

type Test = (record: MemoryRecord) => boolean;

/** Rows in some order. Appending in order costs nothing; rows added out of order are sorted at the next read. */
export class SortedRows {
  private rows: Row[] = [];
  private sorted = true;

  constructor(private readonly order: (a: Row, b: Row) => number) {}

  get size(): number {
    return this.rows.length;
  }

  add(row: Row): void {
    const last = this.rows.at(-1);
    if (last && this.order(last, row) > 0) this.sorted = false;
    this.rows.push(row);
  }

  delete(removed: ReadonlySet<Row>): void {
    if (removed.size > 0) this.rows = this.rows.filter((row) => !removed.has(row));
  }

  /** From the first row that `begun` holds of, up to the first that `ended` does. Each must hold of all later rows too. */
  *between(begun: Test, ended: Test): Generator<Row> {
    const end = this.firstWhere(ended);
    for (let index = this.firstWhere(begun); index < end; index++) yield this.rows[index] as Row;
  }

  findLast(test: Test): Row | undefined {
    return this.inOrder().findLast(({ record }) => test(record));
  }

  private inOrder(): Row[] {
    if (!this.sorted) this.rows.sort(this.order);
    this.sorted = true;
    return this.rows;
  }

  private firstWhere(reached: Test): number {
    const rows = this.inOrder();
    let [low, high] = [0, rows.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (reached((rows[middle] as Row).record)) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
