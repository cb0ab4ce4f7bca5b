import { z } from "zod";
import { analyse } from "../../core/english/question.js";
import { toIso } from "../../core/fields.js";
import { speakersOf, type TimeRange } from "../../core/record.js";
import { dayOf } from "../../core/time/format.js";
import { FAR_FUTURE, FAR_PAST, zoned } from "../../core/time/span.js";
import { judgment } from "../../models/judgment.js";
import { Asked, Records, showRecords } from "../shared/asked.js";
import { eventOf } from "../shared/reading/dates.js";
import { findSupport } from "../shared/reading/support.js";

/** A window that hangs on an event: from `fromDays` after it to `toDays` after it. Null leaves that end open. */
export const Anchor = z.object({
  event: z.string(),
  /** The words of the question that set the window. */
  phrase: z.string(),
  fromDays: z.int().min(-36_500).max(36_500).nullable(),
  toDays: z.int().min(-36_500).max(36_500).nullable(),
});
export type Anchor = z.infer<typeof Anchor>;

/** The window, once the event has a date. One with an open end says too little to exclude anything. */
export function anchoredWindow({ phrase, fromDays, toDays }: Anchor, event: TimeRange, timeZone: string): TimeRange {
  const moved = (time: string, days: number) => toIso(zoned(time, timeZone).plus({ days }));
  const lastDay = dayOf(toIso(Date.parse(event.to) - 1), timeZone);
  return {
    from: fromDays === null ? FAR_PAST : moved(dayOf(event.from, timeZone).from, fromDays),
    to: toDays === null ? FAR_FUTURE : moved(lastDay.to, toDays),
    granularity: "day",
    certain: event.certain && fromDays !== null && toDays !== null,
    phrase,
  };
}

export const findEvent = judgment({
  name: "find_event",
  input: Asked.extend({ event: z.string(), records: Records }),
  output: z.object({ found: z.object({ id: z.string(), quote: z.string(), words: z.string().nullable() }).nullable() }),
  prompt: `A question counts time from an event. Find the record that best shows when that event happened; do not answer the question.

found: the record's id; a short quote, copied exactly; and words, the time words from that record's "dates" that date the event, or null if it happened on the day on which it was said. The record may tell of it in other words, or only show that it has just happened. If none does, found is null.`,
  show: ({ records, clock, question, event }) => ({ records: showRecords(records, clock), question, event }),
  async local({ question, event, records, clock }, models) {
    const speakers = speakersOf(records);
    const own = analyse(`When did ${event}?`, clock, speakers);
    const subjects = own.subjects.length > 0 ? own.subjects : analyse(question, clock, speakers).subjects;
    const supports = await findSupport({ ...own, subjects }, records, clock, models);
    const telling = supports.filter(({ signals }) => Number(signals.lead) >= 0.5 && !signals.asks);
    const best = telling.find(({ signals }) => signals.dated && Number(signals.sentence) >= 0.5) ?? telling[0];
    if (!best) return { found: null };
    const { citations, event: dated } = eventOf(event, best, own, clock, records);
    const dating = citations.at(-1);
    return { found: dating ? { ...dating, words: dated.words } : null };
  },
});
