import type { Warning } from "../../../core/errors.js";
import { Totals } from "../totals.js";
import type { Database, Query } from "./database.js";
import { decode } from "./faults.js";
import type { IndexBuilds } from "./index-builds.js";
import type { Installation } from "./schema.js";

/** Where one scope's rows are. `scope` is its `scopeKey`. */
export interface Place extends Installation {
  database: Database;
  scope: string;
  indexBuilds: IndexBuilds;
  /** The scope's path as JSON, which the root goes without. */
  name?: string;
  onWarning: (warning: Warning) => void;
}

export async function readTotals(place: Place, query: Query): Promise<Totals> {
  const { schema, scope } = place;
  const [row] = await query<{ totals: string }>(`SELECT totals FROM ${schema}.scopes WHERE scope = $1`, [scope]);
  return decode(place.database, () => Totals.parse(JSON.parse(row?.totals ?? "{}")));
}

export async function writeTotals({ schema, scope }: Place, query: Query, totals: Totals): Promise<void> {
  const upsert = `INSERT INTO ${schema}.scopes VALUES ($1, $2) ON CONFLICT (scope) DO UPDATE SET totals = $2`;
  await query(upsert, [scope, JSON.stringify(totals)]);
}
