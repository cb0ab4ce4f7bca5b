import { RecollectError, type Warning } from "../core/errors.js";
import type { ChosenFields } from "../core/field-names.js";
import type { DateOrder } from "../core/time/written.js";

export type SkipReason =
  | "no text"
  | "system or tool message"
  | "hidden message or reasoning"
  | "edited or regenerated"
  | "notice"
  | "attachment"
  | "deleted message"
  | "title or header"
  | "repeated"
  | "derived record"
  | "file that holds no chat";

export interface Skip {
  reason: SkipReason;
  /** The file, and where in it: "chat.csv, line 14". */
  place: string;
}

export interface ReadOptions {
  /** The zone of times that name none. Default: UTC. */
  timeZone?: string;
  /** How to read 03/04/2025. Default: as the file's other dates show. */
  dateOrder?: DateOrder;
  /** A WHATWG encoding label. Default: detected. */
  encoding?: string;
  /** A name that `--format` takes. Default: detected. */
  format?: string;
  /** The file's own names for a turn's fields: `{ text: "Nachricht" }`. */
  fields?: ChosenFields;
  /** Derives ids from the content, whatever ids the file gives. */
  newIds?: boolean;
  keepSystem?: boolean;
  signal?: AbortSignal;
  onSkip?: (skip: Skip) => void;
  onWarning?: (warning: Warning) => void;
}

/** A turn as a file gives it: nothing is validated yet, and `at` is in the file's own notation. */
export interface Said {
  place: string;
  /** Text, or a message's list of parts. */
  text: unknown;
  role?: string;
  speaker?: unknown;
  at?: unknown;
  timeZone?: unknown;
  id?: unknown;
  session?: unknown;
  /** A chat that goes on for years. Each sitting in it becomes a session. */
  chat?: string;
  metadata?: unknown;
}

/** What every format's reader yields. A `record` comes from one of our own exports. */
export type Draft = Said | Skip | { place: string; record: unknown };

export const invalid = (place: string, problem: string, cause?: unknown) =>
  new RecollectError("INVALID_INPUT", `${place}: ${problem}`, { cause });

export const pastLimit = (place: string, limit: number, unit: string, remedy: string) =>
  new RecollectError(
    "LIMIT_EXCEEDED",
    `${place}: passes the limit of ${limit.toLocaleString("en")} ${unit}. ${remedy}`,
  );

/** A value from a file, short enough for an error message. */
export function shown(value: unknown): string {
  const text = typeof value === "string" ? value : JSON.stringify(value);
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
