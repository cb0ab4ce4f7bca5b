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

/** A write of this many rows waits for the build, as a chat's should not. */
const BULK = 100;
/** A write of this many is one batch of a load, unless it is most of the scope. */
const LOAD_BATCH = 256;

/** A write after which the scope should have an index. */
export interface Growth {
  dimension: number;
  written: number;
  documents: number;
}

/** Has the index built if it is missing. Resolves when the write has no more reason to wait. */
export async function buildVectorIndex(place: Place, { dimension, written, documents }: Growth): Promise<void> {
  const { schema, pgvector, scope, hasHalfvec, indexBuilds, onWarning } = place;
  if (!hasHalfvec) {
    const remedy = "Upgrade it, run ALTER EXTENSION vector UPDATE, and open the store again.";
    const message = `A scope is large enough for a vector index, which needs pgvector 0.7. Search reads every vector meanwhile. ${remedy}`;
    return onWarning({ code: "UPKEEP_FAILED", message });
  }
  const definition = `USING hnsw (${halved(place, "vector", dimension)} ${pgvector}.halfvec_ip_ops) WHERE scope = '${scope}'`;
  const index = { schema, name: `graph_${scope}`, definition };
  if (written >= LOAD_BATCH && written < documents / 2) return indexBuilds.postpone(index);
  const building = indexBuilds.ensure(index).catch(() => {});
  if (written >= BULK) await building;
}
