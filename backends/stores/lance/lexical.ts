import type { Table } from "@lancedb/lancedb";
import type { TermStatistics } from "../../../core/ranking/bm25.js";
import { bm25 } from "../../../core/ranking/bm25.js";
import type { Position } from "../../../core/record.js";
import { ORDER } from "../sql.js";
import { Top } from "../top-k.js";
import { statisticsOf } from "../totals.js";
import { column, toPositions } from "./columns.js";
import { holdsAny } from "./dialect.js";
import type { Library } from "./library.js";
import type { Summary } from "./summary.js";
import { TEXT_INDEX } from "./upkeep.js";

/** Up to this many matches are all scored. Past it, LanceDB's full-text index proposes the ones to score. */
const SCORED_IN_FULL = 4_096;
/** The index's statistics lag behind deletes, so its order is only close to ours. */
const OVERFETCH = 3;

const SCORED = { ...Object.fromEntries(ORDER.map((name) => [name, name])), joined: "array_to_string(terms, ' ')" };

export async function termStatistics(
  table: Table,
  summary: Summary,
  terms: readonly string[],
): Promise<TermStatistics> {
  const counts = await Promise.all(terms.map((term) => table.countRows(holdsAny("terms", [term]))));
  return statisticsOf(summary, new Map(terms.map((term, index) => [term, counts[index] ?? 0])));
}

/** The ids of the rows with the best BM25 scores. */
export async function bestMatches(
  { lancedb }: Library,
  table: Table,
  statistics: TermStatistics,
  where: string,
  limit: number,
): Promise<string[]> {
  const terms = [...statistics.frequencies].filter(([, count]) => count > 0).map(([term]) => term);
  if (terms.length === 0) return [];
  const matches = [...statistics.frequencies.values()].reduce((sum, count) => sum + count);
  const indexed = matches > SCORED_IN_FULL && (await table.listIndices()).some(({ name }) => name === TEXT_INDEX);
  const query = indexed
    ? table
        .query()
        .fullTextSearch(new lancedb.MatchQuery(terms.join(" "), "terms"))
        .where(where)
        .limit(limit * OVERFETCH)
    : table.query().where(`${holdsAny("terms", terms)} AND ${where}`);
  const found = await query.select(SCORED).toArrow();
  const documents = column(found, "joined");
  const score = bm25(terms, statistics);
  const top = new Top<Position>(limit, (position) => position);
  for (const [index, position] of toPositions(found).entries()) {
    top.offer(position, score(documents[index]?.split(" ") ?? []));
  }
  return top.best().map(({ id }) => id);
}
