import { parse, RecollectError } from "../../../core/errors.js";
import type { Filter } from "../../../core/filter.js";
import type { MemoryRecord } from "../../../core/record.js";
import { zoned } from "../../../core/time/span.js";
import { inTurn } from "../parts/guided.js";
import { judgeIfAble } from "../parts/judge-if-able.js";
import type { Search } from "../parts/search.js";
import type { View } from "../parts/view.js";
import { isFollowUp, isUpToDate, workedOut } from "../parts/worked-out.js";
import { type Result, run } from "./aggregate.js";
import type { Bucket } from "./buckets.js";
import { describe, type WeekStart } from "./figure.js";
import { bucketAsked, plainPlan } from "./plain-plan.js";
import { Plan, planAggregation, planFaults } from "./plan.js";
import { bucketTag, ROW, type Row, toRow } from "./rows.js";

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

export interface Reading {
  buckets: readonly Bucket[];
  guided: boolean;
  weekStart?: WeekStart;
}

/** Rows are short, and a row that sets a target may rank below the many that count towards it. */
const ROW_SHARE = 0.4;
const AGGREGATE = "aggregate";
const NARROWED = "It counts only the rows that the search's filter admits.";

/** The plan that a query calls for, from the model or else from its words, with the rows to run it on. */
async function planned(search: Search, { buckets, guided }: Reading, found: readonly Row[]) {
  const { query, unfiltered, options } = search;
  // A row that the caller has seen, and so excludes, still counts.
  const rowsWhere = (filter: Filter = {}) => activeRows(unfiltered, { and: [options.filter ?? {}, filter] });
  const all = guided ? await rowsWhere() : [];
  const asked = { question: query, now: options.now, timeZone: options.timeZone, buckets, rows: all };
  const reply = all.length > 0 ? await judgeIfAble(search, planAggregation, asked) : undefined;
  if (reply) return { plan: reply.plan, rows: all };
  const bucket = await bucketAsked(search, buckets, found);
  const rows = bucket ? await rowsWhere({ tags: bucketTag(bucket.name) }) : [];
  return { plan: bucket && plainPlan(search, bucket, rows), rows };
}

/** Puts the exact figure, if the query asks for one, before the rows and turns that the store finds. */
export async function searchWithFigure(search: Search, reading: Reading): Promise<MemoryRecord[]> {
  const hits = await search.find(search.query, { kind: ROW });
  const found = await search.lead(hits, { share: ROW_SHARE });
  if (isFollowUp(search, AGGREGATE)) return found;
  const { plan, rows } = await planned(search, reading, hits.map(toRow));
  const bucket = reading.buckets.find(({ name }) => name === plan?.bucket);
  if (!plan || !bucket) return found;

  const { now, timeZone = "UTC", filter } = search.options;
  const today = now && (zoned(now, timeZone).toISODate() ?? undefined);
  const figure = describe(plan, bucket, rows, today, reading.weekStart);
  const from = figure.rows.map(({ record }) => record);
  if (from.length === 0) return found;
  const hidden = filter ? await search.unfiltered.scan({ tags: bucketTag(bucket.name), not: filter }, 1) : [];
  const text = hidden.length > 0 ? `${figure.text} ${NARROWED}` : figure.text;
  const upToDate = await isUpToDate(search, found, from);
  return inTurn([workedOut(search, AGGREGATE, { text, from }, { found, upToDate })], found);
}
