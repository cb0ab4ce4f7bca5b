import { derive } from "../../../core/derive.js";
import { parse, RecollectError } from "../../../core/errors.js";
import type { Filter } from "../../../core/filter.js";
import type { MemoryRecord } from "../../../core/record.js";
import { contentId } from "../../../core/turn.js";
import { inTurn } from "../parts/guided.js";
import { judgeIfAble } from "../parts/judge-if-able.js";
import { blended, type Search } from "../parts/search.js";
import type { View } from "../parts/view.js";
import { describe, type Result, run } from "./aggregate.js";
import type { Bucket } from "./buckets.js";
import { Plan, planAggregation, planFaults } from "./plan.js";
import { ROW, type Row, toRow } from "./rows.js";

export interface Aggregate {
  plan: Plan;
  results: Result[];
}

export const activeRows = async (view: View, filter: Filter = {}): Promise<Row[]> =>
  (await view.scan({ kind: ROW, status: "active", and: [filter] })).map(toRow);

export function runPlan(given: unknown, buckets: readonly Bucket[], rows: readonly Row[]): Aggregate {
  const plan = parse(Plan, given, "plan");
  const [fault] = planFaults(plan, buckets);
  const bucket = buckets.find(({ name }) => name === plan.bucket);
  if (fault || !bucket) throw new RecollectError("INVALID_INPUT", `plan: ${fault}`);
  return { plan, results: run(plan, bucket, rows) };
}

/** Puts the exact figure, if the query asks for one, before what an ordinary search finds. It is not stored. */
export async function searchWithFigure(search: Search, buckets: readonly Bucket[]): Promise<MemoryRecord[]> {
  // A row that the caller has seen, and so excludes, still counts.
  const rows = await activeRows(search.unfiltered, search.options.filter);
  const { now, timeZone } = search.options;
  const asked = { question: search.query, now, timeZone, buckets, rows };
  const [found, reply] = await Promise.all([blended(search), rows[0] && judgeIfAble(search, planAggregation, asked)]);
  const figure = reply?.plan && runPlan(reply.plan, buckets, rows);
  const turns = await search.get(figure?.results.flatMap(({ sources }) => sources) ?? []);
  if (!figure || turns.length === 0) return found;
  const text = describe(figure.plan, figure.results);
  return inTurn([{ ...derive("aggregate", text, turns), id: `pisa:aggregate:${contentId(text)}` }], found);
}
