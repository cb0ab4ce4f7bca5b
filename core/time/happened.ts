/** The `happened` field of a record: how it is written, and how one written by an earlier release is corrected. */
import { isDeepStrictEqual } from "node:util";
import type { MemoryRecord, TimeRange } from "../record.js";
import { type Clock, eventTimes, readingsOf, type TimeMention } from "./resolve.js";

/** A mention as it is stored. */
export const storedRange = ({ from, to, granularity, certain, phrase }: TimeMention): TimeRange => ({
  from,
  to,
  granularity,
  certain,
  phrase,
});

/** The `happened` of a text, which is left out when it names no time. */
export function happenedIn(text: string, clock: Clock): TimeRange[] | undefined {
  const times = eventTimes(text, clock);
  return times.length > 0 ? times.map(storedRange) : undefined;
}

/** Phrases that mean the same whatever surrounds them. Most are such, and their turns need no second reading. */
const SETTLED = /\b(?:yesterday|today|tonight|tomorrow|recently|lately|ago|last|next|past)\b|\D.*\d{4}|\d{4}[-/.]\d/i;

/**
 * A stored turn with its dates as they are read today. Earlier releases could give "12 March" the wrong year. Ranges
 * that the resolver cannot have produced are the user's own, and a turn that has one is left as it is.
 */
export function withCurrentDates<Stored extends MemoryRecord>(record: Stored): Stored {
  const { kind, text, at, timeZone = "UTC", happened: stored = [] } = record;
  if (kind !== "turn" || at === undefined || stored.every(({ phrase }) => SETTLED.test(phrase))) return record;
  const clock = { now: at, timeZone };
  const current = happenedIn(text, clock);
  if (isDeepStrictEqual(current, stored)) return record;
  const wasResolved = ({ from, to, phrase }: TimeRange) => {
    const isSame = (range: Pick<TimeRange, "from" | "to">) => range.from === from && range.to === to;
    return text.includes(phrase) && (current?.some(isSame) || readingsOf(phrase, clock).some(isSame));
  };
  if (!stored.every(wasResolved)) return record;
  const corrected = { ...record, happened: current };
  if (!current) delete corrected.happened;
  return corrected;
}
