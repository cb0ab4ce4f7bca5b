import type { MemoryRecord } from "../../core/record.js";
import type { Table } from "./driver.js";
import { markId } from "./marks.js";
import { recordsById } from "./rows.js";

/** One time that some words were said. It has a record, or was erased, or was erased and then stored again. */
export interface Occurrence {
  id: string;
  record?: MemoryRecord;
  mark?: MemoryRecord;
}

/** The first turn with some words has the id that is derived from them, and later ones are numbered from 2. */
const numbered = (base: string, number: number) => (number === 1 ? base : `${base}-${number}`);

/** Steps by which the highest number is sought, so that a thousand of them take a few reads. */
const LEAPS = Array.from({ length: 20 }, (_, power) => 2 ** (power + 1));

const range = (from: number, count: number) => Array.from({ length: count }, (_, index) => from + index);

/** The turns with one id, or with one set of words if `copies` of those are being added. */
export class Series {
  private readonly read = new Map<number, Occurrence>();
  private highest = 0;
  private given = 0;
  copies = 0;

  constructor(private readonly base: string) {}

  /** In the order in which they were first stored. */
  get occurrences(): Occurrence[] {
    return [...this.read].sort(([a], [b]) => a - b).flatMap(([, one]) => (one.record || one.mark ? one : []));
  }

  /** An id that was never used. There is one for each copy. */
  nextId(): string {
    return numbered(this.base, this.highest + ++this.given);
  }

  /** The numbers that are still to be looked up. */
  private unread(latest: number): number[] {
    const { highest, copies } = this;
    if (copies === 0) return this.read.has(1) ? [] : [1];
    const free = range(highest + 1, copies);
    const isFound = free.every((number) => this.read.has(number));
    const first = Math.max(1, highest - latest);
    const leaps = highest > copies ? LEAPS.map((leap) => highest + leap) : [];
    const wanted = isFound ? range(first, highest - first + 1) : [...free, ...leaps];
    return wanted.filter((number) => !this.read.has(number));
  }

  /** Reads every occurrence, or only about the `latest` ones. */
  static async readAll(table: Table, all: readonly Series[], latest: number): Promise<void> {
    for (let open = all; open.length > 0; ) {
      const asked = open.flatMap((series) =>
        series.unread(latest).map((number) => {
          const id = numbered(series.base, number);
          return { series, number, id, mark: markId(id) };
        }),
      );
      const stored = await recordsById(
        table,
        asked.flatMap(({ id, mark }) => [id, mark]),
      );
      for (const { series, number, id, mark } of asked) {
        series.read.set(number, { id, record: stored.get(id), mark: stored.get(mark) });
        if (stored.has(id) || stored.has(mark)) series.highest = Math.max(series.highest, number);
      }
      open = [...new Set(asked.map(({ series }) => series))];
    }
  }
}
