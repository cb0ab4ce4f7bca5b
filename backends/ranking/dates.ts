import { toIso } from "../../core/fields.js";
import { type Condition, overlaps } from "../../core/filter.js";
import type { MemoryRecord, TimeRange } from "../../core/record.js";
import { DAY_MS } from "../../core/time/day.js";
import { FAR_FUTURE, FAR_PAST } from "../../core/time/resolve.js";

/** People announce things a day or two ahead, and tell of them for about a week after. */
const EARLY_MS = 2 * DAY_MS;
const LATE_MS = 7 * DAY_MS;

const lengthOf = ({ from, to }: TimeRange) => Date.parse(to) - Date.parse(from);

/** 1 for a record said within one of the times, fading with the distance outside. */
export function saidNear({ at }: MemoryRecord, times: readonly TimeRange[]): number {
  if (at === undefined || times.length === 0) return 0;
  const said = Date.parse(at);
  const gaps = times.map(({ from, to }) =>
    Math.max(0, (Date.parse(from) - said) / EARLY_MS, (said - Date.parse(to)) / LATE_MS),
  );
  return Math.exp(-Math.min(...gaps));
}

/** Whether the record tells of one of the times. "Last year" is too vague to tell of a day in it. */
export const tellsOf = ({ happened = [] }: MemoryRecord, times: readonly TimeRange[]): boolean =>
  times.some((time) =>
    happened.some((event) => overlaps(event, time) && lengthOf(event) <= Math.max(8 * DAY_MS, 3 * lengthOf(time))),
  );

const shifted = (time: string, ms: number) =>
  toIso(Math.min(Date.parse(FAR_FUTURE), Math.max(Date.parse(FAR_PAST), Date.parse(time) + ms)));

/** The records that the two signals above favour. */
export const around = (times: readonly TimeRange[]): Condition => ({
  or: times.flatMap(({ from, to }) => [
    { said: { from: shifted(from, -EARLY_MS), to: shifted(to, LATE_MS) } },
    { happened: { from, to } },
  ]),
});
