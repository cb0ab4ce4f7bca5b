import type { Table as Stored } from "@lancedb/lancedb";
import { mapInSlices } from "../../../core/slices.js";
import { MemoryTable } from "../memory/table.js";
import { column, rowColumns, rowReader } from "./columns.js";
import { parseSummary, type Summary } from "./summary.js";

/** More changes than this would hold up the process, since they are taken in all at once. */
const MOST_CHANGES = 512;

/** The rows that writes after the given one put there, apart from internal records, and the summary that goes with them. */
async function changesSince(table: Stored, written: number, limit?: number) {
  const query = table.query().where(`(written > ${written} AND status <> 'internal') OR id = ''`);
  if (limit !== undefined) query.limit(limit);
  const found = await query.select(["id", "status", ...(await rowColumns(table))]).toArrow();
  const [ids, statuses] = [column(found, "id"), column(found, "status")];
  return {
    count: ids.length,
    summary: parseSummary(ids.includes("") ? found.getChild("record")?.get(ids.indexOf("")) : undefined),
    places: [...ids.keys()].filter((place) => statuses[place] !== ""),
    rowAt: rowReader(found),
    removed: ids.filter((id, place) => id !== "" && statuses[place] === ""),
  };
}

/** One table's searchable rows in memory, as they were at some version. */
export class Mirror {
  readonly rows = new MemoryTable();
  private version = 0;
  summary: Summary = parseSummary();
  private catchingUp = Promise.resolve(true);

  /** Copies a table a little at a time, so that other calls go on meanwhile. */
  static async of(table: Stored, signal: AbortSignal): Promise<Mirror> {
    const mirror = new Mirror();
    mirror.version = await table.version();
    const { summary, places, rowAt } = await changesSince(table, 0);
    mirror.summary = summary;
    await mapInSlices(places, (place) => {
      signal.throwIfAborted();
      mirror.rows.change([rowAt(place)], []);
    });
    return mirror;
  }

  /** Takes in every write that was committed before this call. Once it gives false, the mirror is of no more use. */
  catchUp(table: Stored): Promise<boolean> {
    this.catchingUp = this.catchingUp.then((isSound) => isSound && this.takeChanges(table)).catch(() => false);
    return this.catchingUp;
  }

  private async takeChanges(table: Stored): Promise<boolean> {
    const version = await table.version();
    if (version === this.version) return true;
    const { count, summary, places, rowAt, removed } = await changesSince(table, this.summary.writes, MOST_CHANGES);
    if (count === MOST_CHANGES || summary.writes < this.summary.writes) return false;
    this.rows.change(places.map(rowAt), removed);
    [this.version, this.summary] = [version, summary];
    // Every row of the table is here now. There are more if a compaction or an erasure took the mark of a removed one.
    return this.rows.size === summary.documents;
  }
}
