import { batches } from "../../../core/batches.js";
import { mapInSlices } from "../../../core/slices.js";
import type { Row } from "../driver.js";
import { type Counted, recount, type Totals } from "../totals.js";
import { keyOf, toCells, unescaped } from "./columns.js";
import type { Query } from "./database.js";
import { type Place, readTotals, writeTotals } from "./place.js";

/** Rows in one statement. Even the longest turns then stay below the size of a JavaScript string. */
const INSERTED = 128;

const counted = (row: Counted): Counted => ({ ...row, speaker: unescaped(row.speaker ?? "") });

/** Changes one scope's rows and totals, in a transaction that holds its lock. */
export async function write(
  place: Place,
  query: Query,
  put: readonly Row[],
  remove: readonly string[],
): Promise<Totals> {
  const { schema, scope } = place;
  const records = `${schema}.records`;
  let totals = await readTotals(place, query);

  for (const ids of batches(remove.concat(put.map(({ record }) => record.id)))) {
    const removed = await query<Counted>(
      `DELETE FROM ${records} WHERE key = ANY($1::uuid[])
        RETURNING status, speaker, pending, json_build_object('length', cardinality(terms)) AS terms`,
      [ids.map((id) => keyOf(scope, "id", id))],
    );
    totals = recount(totals, [], removed.map(counted));
  }
  for (const rows of batches(put, INSERTED)) {
    const cells = await mapInSlices(rows, (row) => toCells(scope, row));
    await query(`INSERT INTO ${records} SELECT * FROM json_populate_recordset(NULL::${records}, $1)`, [
      JSON.stringify(cells),
    ]);
    totals = recount(totals, cells.map(counted), []);
  }

  await writeTotals(place, query, { ...totals, name: put.length > 0 ? place.name : totals.name });
  return totals;
}
