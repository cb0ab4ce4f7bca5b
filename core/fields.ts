import { DateTime, Info } from "luxon";
import { z } from "zod";
import { limits } from "./limits.js";

export type Json = string | number | boolean | null | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };

/** Half a surrogate pair cannot be written as UTF-8, so stores would disagree about it. */
const wellFormed = (text: string) => text.replace(/\p{Surrogate}/gu, "\uFFFD");

/**
 * Its rules are refinements, which stay out of the JSON Schema that models are sent. llama.cpp refuses an unanchored
 * `pattern` and a large `maxLength`, and vLLM takes the pattern `\S` to allow only one character.
 */
function boundedText(limit: number, remedy: string) {
  const withinLimit = z.string().max(limit);
  return z
    .string({ error: ({ input }) => (input === undefined ? "is missing. It must be text." : "must be text.") })
    .superRefine((text, context) => {
      if (text.length <= limit || withinLimit.safeParse(text).success) return;
      const message = `is longer than the limit of ${limit.toLocaleString("en")} characters. ${remedy}`;
      context.addIssue({ code: "too_big", origin: "string", maximum: limit, message });
    })
    .refine((text) => /\S/.test(text), "is empty. Give it some text.")
    .overwrite(wellFormed);
}

/** Text to look a name up by. It is mended as names are, so that it finds what it stored. */
export const Key = z.string().overwrite(wellFormed);
export const Ids = z.array(Key, { error: "must be a list of ids." });
export const Name = boundedText(limits.name, "Shorten it.");
export const Text = boundedText(limits.turn, "Split it into several turns.");
export const Query = boundedText(limits.question, "Shorten it.");

export const TimeZone = z
  .string()
  .refine((zone) => Info.normalizeZone(zone).isValid && !/^(local|system|default)$/i.test(zone), {
    error: ({ input }) => `${JSON.stringify(input)} is not a time zone. Use an IANA name such as "Europe/Lisbon".`,
  });

/** A turn's time is read three times in a row: as a file's date, as a field and for its value. */
let lastRead: { text: string; zone: string; time?: DateTime<true> } | undefined;

/** Reads a `Date` or ISO 8601 text. Text without an offset is read in `zone`, never in the host's. */
export function readInstant(value: Date | string, zone = "UTC"): DateTime<true> | undefined {
  if (typeof value !== "string") return parseInstant(value, zone);
  if (lastRead?.text !== value || lastRead.zone !== zone)
    lastRead = { text: value, zone, time: parseInstant(value, zone) };
  return lastRead.time;
}

/** The commonest form, which `Date` reads several times faster. It would roll a day past 28 over into the next month. */
const PLAIN_UTC = /^\d{4}-\d\d-(0[1-9]|1\d|2[0-8])T([01]\d|2[0-3]):\d\d:\d\d(\.\d{3})?Z$/;

function parseInstant(value: Date | string, zone: string): DateTime<true> | undefined {
  if (typeof value === "string" && PLAIN_UTC.test(value)) return parseInstant(new Date(value), "UTC");
  if (typeof value === "string" && !/^\s*\d{4}-\d\d/.test(value)) return undefined;
  const time =
    typeof value === "string"
      ? DateTime.fromISO(value.trim().replace(" ", "T"), { zone, setZone: true })
      : DateTime.fromJSDate(value, { zone });
  // Four-digit years keep ISO text in time order.
  return time.isValid && time.toUTC().year >= 1 && time.toUTC().year <= 9999 ? time : undefined;
}

export const toIso = (time: DateTime | number): string => new Date(time.valueOf()).toISOString();

const TIME_REMEDY = 'Use a Date or ISO 8601, such as "2026-03-02T18:00:00Z".';

/** Every record that a backend returns is checked, and its times are nearly always in the stored form already. */
const isStoredForm = (value: Date | string): value is string =>
  typeof value === "string" && /^[1-9]\d{3}-.{18}Z$/.test(value) && new Date(value).toJSON() === value;

export const TimeInput = z
  .union([z.date(), z.string()], { error: `is not a time. ${TIME_REMEDY}` })
  .refine((value) => isStoredForm(value) || readInstant(value) !== undefined, {
    error: ({ input }) => `${JSON.stringify(String(input).slice(0, 60))} is not a time. ${TIME_REMEDY}`,
  });

/** The stored form of a time: UTC with milliseconds, so that text order is time order. */
export const Instant = TimeInput.transform((value) =>
  isStoredForm(value) ? value : toIso(readInstant(value) ?? Number.NaN),
);

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((child) => nestsDeeperThan(child, levels - 1));
}

/** Checked before any recursive schema, which a cyclic or very deep value would overflow. */
export const Shallow = z
  .unknown()
  .refine(
    (value) => !nestsDeeperThan(value, limits.nesting),
    `nests deeper than ${limits.nesting} levels. Flatten it.`,
  );

/** A plain object, copied as JSON would copy it: dates become text and undefined values go. */
export const JsonData = Shallow.transform((value, context): JsonObject => {
  try {
    const copy: Json = JSON.parse(JSON.stringify(value));
    if (typeof copy === "object" && copy !== null && !Array.isArray(copy)) return copy;
  } catch {
    // Reported below.
  }
  context.addIssue("must be an object that JSON can hold.");
  return z.NEVER;
});

/** For new turns. A record that is already stored must stay writable and restorable, whatever its size. */
export const Metadata = JsonData.superRefine((value, context) => {
  const maximum = limits.metadata;
  if (JSON.stringify(value).length <= maximum) return;
  const message = `is longer than the limit of ${maximum.toLocaleString("en")} characters as JSON. Keep large data in a file, and store its address.`;
  context.addIssue({ code: "too_big", origin: "string", maximum, message });
});

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Drops undefined values, so that an object equals its own JSON round trip. */
export const compact = <Value extends object>(value: Value): Value =>
  Object.fromEntries(Object.entries(value).filter(([, field]) => field !== undefined)) as Value;
