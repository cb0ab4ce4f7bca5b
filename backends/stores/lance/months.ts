/** LanceDB cannot index ranges, and reads every row to test them. The months that they touch can be indexed. */
import type { Bounds, Condition } from "../../../core/filter.js";
import type { MemoryRecord } from "../../../core/record.js";
import { type Dialect, toSql } from "../sql.js";
import { dialect, holdsAny } from "./dialect.js";

/** A range of over `MOST_MONTHS` is stored as `MANY`. These two values are part of the stored format. */
const MANY = "*";
const MOST_MONTHS = 14;

const monthOf = (time: string) => 12 * Number(time.slice(0, 4)) + Number(time.slice(5, 7)) - 1;

/** Each as its number since the year 0. Gives `undefined` for an open or long span. */
function monthsIn({ from, to }: Bounds<string>): string[] | undefined {
  if (from === undefined || to === undefined) return undefined;
  const [first = 0, last = 0] = [from, to].sort().map(monthOf);
  const length = last - first + 1;
  return length <= MOST_MONTHS ? Array.from({ length }, (_, offset) => String(first + offset)) : undefined;
}

export const monthsOf = ({ happened = [] }: MemoryRecord): string[] => [
  ...new Set(happened.flatMap((range) => monthsIn(range) ?? MANY)),
];

/** What a condition demands of times, as far as indexes can check it. Every match of the condition matches this. */
function timesOf({ said, happened, and = [], or }: Condition): Condition | undefined {
  const parts = and.flatMap((part) => timesOf(part) ?? []);
  const branches = or?.flatMap((branch) => timesOf(branch) ?? []);
  if (said) parts.push({ said });
  if (happened && monthsIn(happened)) parts.push({ happened });
  if (branches && branches.length === or?.length) parts.push({ or: branches });
  return parts.length > 0 ? { and: parts } : undefined;
}

const asksOfEvents = ({ happened, and = [], or = [] }: Condition): boolean =>
  happened !== undefined || [...and, ...or].some(asksOfEvents);

const byMonth: Dialect = {
  ...dialect,
  happened: (span) => holdsAny("months", [MANY, ...(monthsIn(span) ?? [])]),
};

/**
 * A speaker's rows lie scattered, and fetching them by an index to test their events is twenty times slower than
 * reading every row. `IS TRUE` hides a test from the indexes.
 */
const scanning: Dialect = {
  ...dialect,
  isAny: (column, values) => dialect.isAny(column, values) + (["speaker", "kind"].includes(column) ? " IS TRUE" : ""),
};

/** The condition in SQL. Where indexes can leave few rows to test against its event times, it asks them to. */
export function toPlannedSql(where: Condition): string {
  const times = timesOf(where);
  if (times && asksOfEvents(times)) return `${toSql(times, byMonth)} AND ${toSql(where, dialect)}`;
  return toSql(where, asksOfEvents(where) ? scanning : dialect);
}
