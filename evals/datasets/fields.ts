import { DateTime } from "luxon";
import { z } from "zod";
import { parse } from "../../core/errors.js";
import { toIso } from "../../core/fields.js";

/** Gold answers and ids are sometimes written as numbers. */
export const Label = z.union([z.string(), z.number().transform(String)], { error: "must be text or a number." });

/** A benchmark's own way of writing times. None gives a zone, so all are read as UTC. */
export const timeIn = (format: string) =>
  z.string().transform((text, context) => {
    const time = DateTime.fromFormat(text.trim(), format, { zone: "UTC", locale: "en-US" });
    if (time.isValid) return toIso(time);
    context.addIssue(`${JSON.stringify(text.slice(0, 60))} is not a time of the form "${format}".`);
    return z.NEVER;
  });

const DAY_MS = 24 * 3_600_000;

/** When questions are asked, in data that does not say. */
export const dayAfter = (turns: readonly { at: string }[]): string =>
  toIso(turns.reduce((latest, { at }) => Math.max(latest, Date.parse(at)), 0) + DAY_MS);

/** The time given to data that has none. It is fixed, so that prompts and hashes are the same on every day. */
export const UNDATED = "2025-01-01T00:00:00.000Z";

/** Sorts "2" before "10". */
export const byNumber = (a: string, b: string): number => a.localeCompare(b, "en", { numeric: true });

export const Utterance = z.object({ speaker: z.string(), text: z.string(), blip_caption: z.string().nullish() });

/** A shared photo is part of what was said. */
export const withCaption = ({ text, blip_caption }: z.infer<typeof Utterance>): string =>
  blip_caption ? `${text} [Photo: ${blip_caption}]`.trimStart() : text;

/** The `session_1`, `session_2`, ... lists of a LoCoMo-style log, in order. */
export function sessionsIn<Schema extends z.ZodType>(log: Record<string, unknown>, turn: Schema, what: string) {
  return Object.keys(log)
    .filter((key) => /^session_\d+$/.test(key))
    .sort(byNumber)
    .map((key) => ({ key, turns: parse(z.array(turn), log[key], `${what}, ${key}`) }));
}
