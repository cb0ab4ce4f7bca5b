import type { Session } from "../../core/backend.js";
import { toIso } from "../../core/fields.js";
import type { TimeRange } from "../../core/record.js";
import { gapInDays } from "../../core/time/arithmetic.js";
import { DAY_MS } from "../../core/time/day.js";
import { dayOf } from "../../core/time/format.js";
import { isLastWeekday, isYearless } from "../../core/time/phrases.js";
import type { Clock } from "../../core/time/resolve.js";
import { zoned } from "../../core/time/span.js";

/** A conversation further than this from the named day is not the one that was meant. */
const REACH_DAYS = 31;
/** An empty month is an answer in itself. Only a range this short is likely to be a slip. */
const SLIP_DAYS = 8;

/** "25 May" may be of an earlier year, and "last Friday" the last one on which there was talk. */
function otherReadings(range: TimeRange, timeZone: string): TimeRange[] {
  const [unit, count] = isLastWeekday(range) ? ["weeks", 4] : ["years", isYearless(range) ? 10 : 0];
  return Array.from({ length: count }, (_, step) => {
    const back = (time: string) => toIso(zoned(time, timeZone).minus({ [unit]: step + 1 }));
    return { ...range, from: back(range.from), to: back(range.to) };
  });
}

/** The day of the conversation nearest to a range. Of two as near, the earlier: people undercount days gone by. */
export function nearestDay(range: TimeRange, sessions: readonly Session[], { now, timeZone }: Clock) {
  const times = sessions.flatMap(({ first, last }) => [first, last]).filter((time) => time <= now);
  times.sort();
  const around = [times.findLast((time) => time < range.from), times.find((time) => time >= range.to)];
  const days = around.flatMap((time) => (time ? dayOf(time, timeZone) : []));
  return days.sort((a, b) => Math.round(gapInDays(a, range)) - Math.round(gapInDays(b, range))).at(0);
}

/** What to read in place of a range in which nothing was said, if anything is close enough. */
export function standIn(range: TimeRange, sessions: readonly Session[], clock: Clock): TimeRange | undefined {
  if (range.from > clock.now) return undefined;
  const short = Date.parse(range.to) - Date.parse(range.from) <= SLIP_DAYS * DAY_MS;
  const nearest = short || !range.certain ? nearestDay(range, sessions, clock) : undefined;
  const gap = nearest ? gapInDays(nearest, range) : Infinity;
  const other = otherReadings(range, clock.timeZone).find(({ from, to }) =>
    sessions.some(({ first, last }) => (first >= from && first < to) || (last >= from && last < to)),
  );
  if (other && (gap > 0 || isLastWeekday(range))) return other;
  return gap <= REACH_DAYS ? nearest : undefined;
}
