import { readWritten } from "../../core/time/written.js";

const TIME_OF_DAY = /(?<![\d:])\d\d?:\d\d(?::\d\d)?(?:[.,]\d{1,3})?(?:\s?[ap]\.?\s?m\b\.?)?/i;
const WEEKDAY = /^(today|yesterday|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?)?( at)?$/i;
/** A leap year, in which every day and month is a date. */
const ANY_YEAR = 2024;

/** Whether some text is a time with or without its year or its day: "5:46 PM", "14 Mar, 17:46", "14/03/2026 17:46". */
export function isStamp(text: string): boolean {
  if (text.length > 50 || !TIME_OF_DAY.test(text)) return false;
  const day = text.replace(TIME_OF_DAY, "").replace(/^[\s,]+|[\s,]+$/g, "");
  return WEEKDAY.test(day) || readWritten(text) !== undefined || readWritten(`${day} ${ANY_YEAR}`) !== undefined;
}

/** When a line with this stamp was said, on a day that may be known. A bare "00:14" may be a place in a recording. */
export function timeOfStamp(stamp: string | undefined, day: string | undefined): string | undefined {
  if (stamp === undefined) return day;
  if (readWritten(stamp)) return stamp;
  const isTimeOfDay = /^\d\d?:\d\d(:\d\d)?\s?[ap]\.?\s?m\.?$/i.test(stamp);
  return day && isTimeOfDay && !day.includes(":") && readWritten(`${day} ${stamp}`) ? `${day} ${stamp}` : day;
}
