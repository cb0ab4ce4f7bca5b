import type { Table } from "@lancedb/lancedb";
import { batches } from "../../../core/batches.js";
import type { Warning } from "../../../core/errors.js";
import { mapInSlices } from "../../../core/slices.js";
import type { Row } from "../driver.js";
import { toSql } from "../sql.js";
import type { Counted } from "../totals.js";
import { blankCells, type Cells, dimensionOf, HOLDS_RECORD, schema, toArrow, toCells, vectorField } from "./columns.js";
import type { Database } from "./database.js";
import { dialect } from "./dialect.js";
import { explain } from "./faults.js";
import { clearOldVersions } from "./old-versions.js";
import { advance, COUNTED, readSummary, type Summary } from "./summary.js";
import { buildIndexes, compact, fold, isLoading, isUnsettled, needsCompaction, refreshKeys, scrub } from "./upkeep.js";

const TIDY = { writes: 0, rows: 0 };

async function stored(table: Table, ids: readonly string[]): Promise<(Counted & { id: string })[]> {
  const found = [];
  for (const batch of batches(ids)) {
    const query = table.query().where(`${HOLDS_RECORD} AND ${toSql({ ids: batch }, dialect)}`);
    found.push(await query.select(["id", ...COUNTED]).toArray());
  }
  return found.flat();
}

/** Changes one scope's table. Its caller holds the table's lock. */
export class Writer {
  constructor(
    private readonly database: Database,
    private readonly name: string,
    private readonly onWarning: (warning: Warning) => void,
    /** The scope's path as JSON, if it is to be recorded. */
    private readonly scope?: string,
  ) {}

  /** One upsert commits the records, the marks that blank out removed ones, and the summary. */
  async write(put: readonly Row[], remove: readonly string[], erases = false): Promise<void> {
    const { database, name } = this;
    try {
      const table = put.length
        ? await database.ensure(name, schema(database.library.arrow))
        : await database.open(name);
      if (!table) return;
      const ids = put.map(({ record }) => record.id);
      const [before, outdated] = await Promise.all([readSummary(table), stored(table, ids.concat(remove))]);
      if (put.length + outdated.length === 0) return;

      const staying = new Set(ids);
      const cells = await mapInSlices(put, (row) => toCells(row, before.writes + 1));
      const marks = outdated.filter(({ id }) => !staying.has(id)).map(({ id }) => blankCells(id, before.writes + 1));
      const summary = { ...advance(before, cells, outdated), name: this.scope, erasing: before.erasing || erases };
      const compacting = needsCompaction(summary);
      await this.commit(table, cells.concat(marks), compacting ? { ...summary, loose: TIDY } : summary);
      await this.upkeep(async () => {
        if (compacting) {
          await compact(database.library, table, summary);
          if (isLoading(summary)) await database.dropCaches();
          return;
        }
        await fold(table, summary);
        await buildIndexes(database.library, table, summary);
        await refreshKeys(database.library, table, summary);
        if (isUnsettled(summary)) database.beforeClose.set(name, () => this.settle());
      });
    } catch (error) {
      throw explain(database.label, error);
    }
  }

  /** `isEmpty` says that the scope holds no record, and so must not be known by name either. */
  async purge(isEmpty: boolean): Promise<void> {
    const { database, name } = this;
    try {
      const table = await database.open(name);
      if (!table) return;
      let summary = await readSummary(table);
      await database.confirmLock(name);
      await database.sweep(name);
      if (isEmpty && summary.name !== undefined) {
        summary = { ...summary, name: undefined, residue: true, erasing: true };
        await this.commit(table, [], summary);
      }
      if (!summary.residue && (summary.checked || summary.writes === 0)) return;
      await clearOldVersions(database, name, table, () => scrub(table));
      await this.commit(table, [], { ...summary, loose: TIDY, residue: false, erasing: false, checked: true });
      await this.upkeep(() => buildIndexes(database.library, table, summary));
    } catch (error) {
      throw explain(database.label, error);
    }
  }

  async recordName(): Promise<void> {
    const table = await this.database.open(this.name);
    if (table) await this.commit(table, [], { ...(await readSummary(table)), name: this.scope });
  }

  private settle(): Promise<void> {
    const { database, name } = this;
    const work = async () => {
      const table = await database.open(name);
      const summary = table && (await readSummary(table));
      if (!summary || !isUnsettled(summary)) return;
      await this.commit(table, [], { ...summary, loose: TIDY });
      await compact(database.library, table, summary);
    };
    return this.upkeep(() => database.exclusively(name, work));
  }

  private async commit(table: Table, cells: readonly Cells[], summary: Summary): Promise<void> {
    const { arrow } = this.database.library;
    const width = dimensionOf(await table.schema());
    const dimension = width ?? cells.find(({ vector }) => vector)?.vector?.length;
    const data = toArrow(arrow, [...cells, blankCells("", summary.writes, JSON.stringify(summary))], dimension);
    await this.database.confirmLock(this.name);
    if (dimension && !width) await table.addColumns(vectorField(arrow, dimension));
    await table.mergeInsert("id").whenMatchedUpdateAll().whenNotMatchedInsertAll().execute(data);
  }

  /** The write has been committed, so a failure here must not report it as lost. */
  private async upkeep(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      const { message } = explain(this.database.label, error);
      this.onWarning({ code: "UPKEEP_FAILED", message: `The write is stored, but compaction has to wait. ${message}` });
    }
  }
}
