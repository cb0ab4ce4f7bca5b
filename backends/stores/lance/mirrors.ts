import type { Table as Stored } from "@lancedb/lancedb";
import type { Table } from "../driver.js";
import { dimensionOf } from "./columns.js";
import { Mirror } from "./mirror.js";
import type { Summary } from "./summary.js";

/** What all the mirrors of one store may take together: about 40,000 chat turns. */
const BUDGET_BYTES = 128e6;
const MOST_TABLES = 1_024;
/** Copying this many records costs about as much as one search of the files. */
const RECORDS_PER_SEARCH = 1_000;
/** So that a process that asks one question copies little or nothing. */
const FEWEST_SEARCHES = 4;

/** An estimate, from chat with vectors of 384 dimensions. */
const bytesOf = ({ documents, terms }: Summary, dimension = 0) => documents * (1_000 + 5 * dimension) + 24 * terms;

class Entry {
  readonly copying = new AbortController();
  searches = 0;
  /** Set from when the copying begins. */
  bytes?: number;
  mirror?: Mirror;
}

/**
 * A search of the files makes a dozen queries. So a table that keeps being searched, and is small enough, is copied
 * into memory once those searches have cost as much as the copy will. No search waits for that.
 */
export class Mirrors {
  /** The one that was searched longest ago comes first. */
  private readonly entries = new Map<string, Entry>();

  /** The table's searchable rows as they are now, if they are in memory. */
  async current(name: string, table: Stored, readSummary: () => Promise<Summary>): Promise<Table | undefined> {
    const entry = this.entries.get(name) ?? new Entry();
    this.entries.delete(name);
    this.entries.set(name, entry);
    const { mirror } = entry;
    if (mirror && !(await mirror.catchUp(table))) return void this.drop(name);

    const summary = mirror?.summary ?? (await readSummary());
    const bytes = bytesOf(summary, dimensionOf(await table.schema()));
    const isDue = ++entry.searches > Math.max(FEWEST_SEARCHES, summary.documents / RECORDS_PER_SEARCH);
    if (bytes > BUDGET_BYTES) return void this.drop(name);
    if (isDue && entry.bytes === undefined) {
      // The search of the files reports whatever is wrong with them.
      Mirror.of(table, entry.copying.signal).then(
        (made) => (entry.mirror = made),
        () => this.drop(name),
      );
    }
    if (isDue || mirror) entry.bytes = bytes;
    this.trim();
    return mirror?.rows;
  }

  drop(name: string): void {
    this.entries.get(name)?.copying.abort();
    this.entries.delete(name);
  }

  clear(): void {
    for (const name of this.entries.keys()) this.drop(name);
  }

  private trim(): void {
    let total = [...this.entries.values()].reduce((sum, { bytes = 0 }) => sum + bytes, 0);
    for (const [name, { bytes = 0 }] of this.entries) {
      if (total <= BUDGET_BYTES && this.entries.size <= MOST_TABLES) return;
      this.drop(name);
      total -= bytes;
    }
  }
}
