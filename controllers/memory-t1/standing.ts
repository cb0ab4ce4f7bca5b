/** Facts that began before a window and still held in it, and evidence that lies outside one. */
import { inPresentTense } from "../../core/english/states.js";
import { chronologically, type MemoryRecord, type TimeRange } from "../../core/record.js";
import { compareRanges } from "../../core/time/arithmetic.js";
import { DAY_MS } from "../../core/time/day.js";
import { dayOf, formatRange } from "../../core/time/format.js";
import { withoutTime } from "../../core/time/phrases.js";
import { FAR_PAST } from "../../core/time/resolve.js";
import { belongsTo } from "./temporal.js";

/** All that was known by the end of a window. */
export const upTo = (window: TimeRange): TimeRange => ({ ...window, from: FAR_PAST });

/** For the local reader, which gives the latest value of a fact when it is asked in the present tense. */
export const askedAtTheTime = (question: string, { phrase }: TimeRange): string =>
  inPresentTense(withoutTime(question, phrase));

/** Whether a record tells only of what came after a window. In "before she moved", the `anchoring` record does. */
export function comesAfter(record: MemoryRecord, window: TimeRange, anchoring?: MemoryRecord): boolean {
  if (!belongsTo(record, upTo(window))) return true;
  return (
    window.from <= FAR_PAST &&
    anchoring !== undefined &&
    chronologically(atItsEvent(record), atItsEvent(anchoring)) >= 0
  );
}

/** Things are told up to a week late, often with no date. */
export const TOLD_LATE_DAYS = 7;
const TOLD_LATE_MS = TOLD_LATE_DAYS * DAY_MS;

/** A record that looks back ("in 2018 I lived in Oslo"), as if said then, so that it is not taken for the latest news. */
export function atItsEvent(record: MemoryRecord): MemoryRecord {
  const { at, happened = [] } = record;
  const latest = happened.toSorted(compareRanges).at(-1);
  const looksBack = at && latest?.certain && Date.parse(at) - Date.parse(latest.to) > TOLD_LATE_MS;
  return looksBack ? { ...record, at: latest.from } : record;
}

function mayBeToldLate({ at, happened = [] }: MemoryRecord, window: TimeRange): boolean {
  const late = at === undefined ? -1 : Date.parse(at) - Date.parse(window.to);
  return late >= 0 && late < TOLD_LATE_MS && !happened.some(({ certain, from }) => certain && from >= window.to);
}

/** What to tell the asker when no cited record lies in the window, and whether that puts the answer in doubt. */
export function outsideWindow(cited: readonly MemoryRecord[], window: TimeRange, isState: boolean, timeZone: string) {
  const [first] = cited.toSorted((a, b) => chronologically(atItsEvent(b), atItsEvent(a)));
  if (!first?.at || cited.some((record) => belongsTo(record, window))) return undefined;
  const said = dayOf(first.at, timeZone).phrase;
  const when = formatRange({ ...window, certain: true }, timeZone);
  const isEarlier = first.at < window.from;
  return {
    message: `The evidence was said on ${said}, ${isEarlier ? "earlier" : "later"} than the time asked about (${when}).`,
    inDoubt: isEarlier ? !isState : !mayBeToldLate(first, window),
  };
}
