import { messageOf } from "../../../core/errors.js";
import type { Totals } from "../totals.js";
import type { Place } from "./place.js";

// A large scope gets an HNSW index of its own. In one that all scopes shared, the neighbours of a query would mostly
// be other people's, and a small scope would find next to nothing.

/** Below this many vectors in a scope, search is exact. */
const APPROXIMATE_FROM = 20_000;
/** pgvector's limits: on the dimensions that it indexes at half precision, and on the candidates of a search. */
const WIDEST = 4_000;
export const MOST_CANDIDATES = 1_000;

export const wantsVectorIndex = ({ documents, pending }: Totals, dimension: number): boolean =>
  documents - pending >= APPROXIMATE_FROM && dimension <= WIDEST;

/** What the index holds, and so what a query must order by. */
export const halved = ({ pgvector }: Place, vector: string, dimension: number) =>
  `(${vector}::${pgvector}.halfvec(${dimension}))`;

/** Builds the index if it is missing, beside other writers. The write is committed, so a failure is only a warning. */
export async function buildVectorIndex(place: Place, dimension: number): Promise<void> {
  const { database, schema, pgvector, scope, onWarning } = place;
  const name = `graph_${scope}`;
  try {
    const [found] = await database.query<{ usable: boolean }>(
      `SELECT indisvalid OR EXISTS (
          SELECT FROM pg_locks WHERE relation = indrelid AND mode = 'ShareUpdateExclusiveLock'
        ) AS usable FROM pg_index WHERE indexrelid = to_regclass($1)`,
      [`${schema}.${name}`],
    );
    if (found?.usable) return;
    // A build that was cut short leaves an invalid index, on which nobody is working.
    if (found) await database.query(`DROP INDEX CONCURRENTLY IF EXISTS ${schema}.${name}`);
    await database.query(
      `CREATE INDEX CONCURRENTLY IF NOT EXISTS ${name} ON ${schema}.records
        USING hnsw (${halved(place, "vector", dimension)} ${pgvector}.halfvec_ip_ops) WHERE scope = '${scope}'`,
    );
  } catch (error) {
    const message = `The write is stored, but its scope's vector index has to wait. ${messageOf(error)}`;
    onWarning({ code: "UPKEEP_FAILED", message });
  }
}
