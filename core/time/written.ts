import { DateTime, Info } from "luxon";
import { readInstant } from "../fields.js";
import { commonEraYear, fromOtherCalendar } from "./calendars.js";
import { asciiDigits, withPlainClock } from "./locale-stamp.js";

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** A time as a file writes it. `readings` holds ISO text, with an offset only if the file gave one. */
export type Written =
  | { iso: string }
  /** All numbers, such as 03/04/25: each order under which it is a real date. */
  | { readings: Partial<Record<DateOrder, string>>; dotted: boolean };

const LANGUAGES = ["en", "es", "pt", "fr", "de", "it", "nl"];
const FILLERS = ["at", "on", "of", "the", "st", "nd", "rd", "th", "t", "de", "del", "a", "as", "las", "um", "om"];
const MORE_FILLERS = ["uhr", "klo", "kl", "er", "feira", "tues", "thur", "thurs", "年", "月", "日", "년", "월", "일"];
/** Only abbreviations with one meaning: CST, IST and BST each have several. */
const OFFSETS = { z: 0, ut: 0, utc: 0, gmt: 0, cet: 1, cest: 2, eet: 2, eest: 3, jst: 9 };
const AMERICAN_OFFSETS = { edt: -4, est: -5, cdt: -5, mdt: -6, mst: -7, pdt: -7, pst: -8 };
const ZONES = new Map(Object.entries({ ...OFFSETS, ...AMERICAN_OFFSETS }));

const BEFORE_NOON = "a\\.? ?m\\.?|vorm\\.|上午|凌晨|早上|午前|오전|ص";
const AFTER_NOON = "p\\.? ?m\\.?|nachm\\.|下午|中午|晚上|午後|오후|م";
const HALF = `${BEFORE_NOON}|${AFTER_NOON}`;
const IS_AFTER_NOON = new RegExp(`^(${AFTER_NOON})$`);
const ZONE = `(?<zone>(?:${[...ZONES.keys()].join("|")})(?![a-z]))?(?: ?(?<offset>[+-]\\d\\d?(?::?\\d\\d)?)(?![\\d/.-]))?`;
const clock = (digits: string) =>
  new RegExp(`(?:(?<![a-z])(?<lead>${HALF}) ?)?${digits}(?: ?(?<half>${HALF})(?![a-z]))? ?${ZONE}`);
const CLOCKS = [
  clock("(?<![\\d:])(?<hour>\\d\\d?)[:h](?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?(?!\\d)"),
  // 18.05.30 is a time only after a date.
  clock("(?<=\\d\\D{0,6} )(?<hour>\\d\\d?)\\.(?<minute>\\d\\d)(?:\\.(?<second>\\d\\d))?(?![\\d.])"),
  clock(`(?<!\\d)(?<hour>\\d\\d?)(?= ?(?:${HALF})(?![a-z]))`),
];

const plain = (text: string) =>
  asciiDigits(text)
    .normalize("NFKD")
    .replace(/[\u0300-\u036f\p{Cf}]/gu, "")
    .normalize("NFC")
    .replace(/\s+/g, " ")
    .trim()
    .toLowerCase();

let words: Map<string, number> | undefined;

/** A month's number, 0 for a word that a date may hold but that says nothing, or undefined for any other word. */
function meaningOf(word: string): number | undefined {
  if (!words) {
    const known = new Map([...FILLERS, ...MORE_FILLERS].map((filler) => [filler, 0]));
    const learn = (name: string, month: number) => known.set(plain(name).replace(/\.|-feira/g, ""), month);
    const styles = LANGUAGES.flatMap((locale) => (["long", "short"] as const).map((length) => ({ locale, length })));
    for (const { locale, length } of styles) for (const day of Info.weekdays(length, { locale })) learn(day, 0);
    for (const { locale, length } of styles) {
      for (const [index, month] of Info.months(length, { locale }).entries()) learn(month, index + 1);
    }
    words = known;
  }
  return words.get(word);
}

const two = (value: number | string = 0) => String(value).padStart(2, "0");

function clockOf({
  lead,
  hour,
  minute,
  second,
  fraction,
  half = lead,
  zone,
  offset,
}: Record<string, string | undefined>) {
  let hours = Number(hour);
  if (half && hours <= 12) hours = (hours % 12) + (IS_AFTER_NOON.test(half) ? 12 : 0);
  const named = ZONES.get(zone ?? "");
  const shift = offset ?? (named === undefined ? "" : `${named < 0 ? "-" : "+"}${Math.abs(named)}`);
  const suffix = shift.replace(/^(.)(\d\d??):?(\d\d)?$/, (_, sign, h, m) => `${sign}${two(h)}:${two(m)}`);
  return `T${two(hours)}:${two(minute)}:${two(second)}${fraction ? `.${fraction}` : ""}${suffix}`;
}

function isoOf(year = "", month: string | number = "", day = "", time = ""): string | undefined {
  if (year.length !== 2 && year.length !== 4) return undefined;
  const century = year.length === 4 ? "" : Number(year) < 70 ? "20" : "19";
  const full = Number(century + year);
  const foreign = typeof month === "string" ? fromOtherCalendar(full, Number(month), Number(day)) : undefined;
  if (foreign === null) return undefined;
  const date = foreign ?? `${String(commonEraYear(full)).padStart(4, "0")}-${two(month)}-${two(day)}`;
  const iso = `${date}${time || "T00:00:00"}`;
  return readInstant(iso) && iso;
}

const settled = (iso?: string | null): Written | undefined => (iso ? { iso } : undefined);

function fromNumber(text: string): Written | undefined {
  const compact = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d)(z?))?$/.exec(text);
  if (compact) {
    const [, year, month, day, hour, minute, second, utc = ""] = compact;
    return settled(isoOf(year, month, day, hour && `T${hour}:${minute}:${second}${utc.toUpperCase()}`));
  }
  const value = Number(text.replace(",", "."));
  // A spreadsheet's count of days, on the local clock.
  if (value >= 20_000 && value < 80_000) {
    return settled(new Date(Math.round((value - 25_569) * 86_400) * 1_000).toISOString().slice(0, -1));
  }
  // Seconds, milliseconds, microseconds or nanoseconds since 1970: one unit at most gives a date from 1973 to 2286.
  const perSecond = [1, 1e3, 1e6, 1e9].find((unit) => value / unit >= 1e8 && value / unit < 1e10);
  return perSecond
    ? settled(
        DateTime.fromMillis(Math.round((value / perSecond) * 1e3))
          .toUTC()
          .toISO(),
      )
    : undefined;
}

/** Korean and Japanese put the year first, however short it is. */
const YEAR_FIRST = /[年년]|오[전후]|午[前後]/;

function fromWords(text: string): Written | undefined {
  const found = CLOCKS.reduce<RegExpExecArray | null>((match, pattern) => match ?? pattern.exec(text), null);
  const time = found?.groups && clockOf(found.groups);
  const date = found ? text.replace(found[0], " ") : text;
  const numbers = date.match(/\d+/g) ?? [];
  const meanings = (date.match(/\p{L}+/gu) ?? []).map(meaningOf);
  if (meanings.includes(undefined) || /[^\p{L}\d ,./،'-]/u.test(date)) return undefined;

  const [a = "", b = "", c = ""] = numbers;
  // The last, as "mar" is also a Tuesday.
  const month = meanings.findLast(Boolean);
  if (month) {
    if (numbers.length !== 2) return undefined;
    return settled(a.length === 4 ? isoOf(a, month, b, time) : isoOf(b, month, a, time));
  }
  if (numbers.length !== 3) return undefined;
  if (a.length === 4 || (c.length < 4 && YEAR_FIRST.test(text))) return settled(isoOf(a, b, c, time));
  const readings = { dmy: isoOf(c, b, a, time), mdy: isoOf(c, a, b, time), ymd: isoOf(a, b, c, time) };
  return Object.values(readings).some(Boolean) ? { readings, dotted: /\d\. ?\d+\. ?\d/.test(date) } : undefined;
}

/** One language's short word can be another's half of the day: "SA" is Saturday in German and morning in Vietnamese. */
const WORD_BESIDE_CLOCK = /\d:\d\d (?!am|pm|ut|on)[a-z]{2}\b|\d\. [a-z]{2}\. \d\d?:/;

/** Reads a whole value as a time. Unlike a natural-language parser, it never fills in what is missing. */
export function readWritten(value: unknown): Written | undefined {
  if ((typeof value !== "string" && typeof value !== "number") || String(value).length > 100) return undefined;
  const given = String(value).trim();
  const iso = given.replace(/^\d{4}(?=-)/, (year) => String(commonEraYear(Number(year))).padStart(4, "0"));
  if (/^\d{4}-\d\d-\d\d/.test(iso) && readInstant(iso)) return { iso };
  const text = plain(given);
  if (/^(\d+([.,]\d+)?|\d{8}t\d{6}z?)$/.test(text)) return fromNumber(text);
  if (!/\d/.test(text)) return undefined;
  // JavaScript's own dates end with the zone's name in brackets.
  const written = fromWords(text.replace(/(?<=[+-]\d{4}) \([^)]*\)$/, ""));
  if (written && !WORD_BESIDE_CLOCK.test(text)) return written;
  const stamp = withPlainClock(
    asciiDigits(given)
      .replace(/\p{Cf}/gu, "")
      .replace(/\s+/g, " "),
  );
  return (stamp && fromWords(stamp)) || written;
}

/** The time that a value means with no other dates to compare it with, or `undefined` if it could mean two. */
export function onlyReading(written: Written): string | undefined {
  if ("iso" in written) return written.iso;
  const { dmy, mdy } = written.readings;
  // Countries that write dates with dots put the day first.
  return dmy && mdy && dmy !== mdy && !written.dotted ? undefined : (dmy ?? mdy);
}
