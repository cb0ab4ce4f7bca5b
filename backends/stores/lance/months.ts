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

/** A predicate that indexes can answer, and that leaves few rows to test against the condition's event times. */
export function shortlist(where: Condition): string | undefined {
  const times = timesOf(where);
  return times && asksOfEvents(times) ? toSql(times, byMonth) : undefined;
}
