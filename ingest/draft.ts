import { hasCode, RecollectError, type Warning } from "../core/errors.js";
import type { ChosenFields } from "../core/field-names.js";
import type { DateOrder } from "../core/time/written.js";

export const EPOCHS = ["unix", "apple"] as const;

export type SkipReason =
  | "no text"
  | "system or tool message"
  | "hidden message or reasoning"
  | "edited or regenerated"
  | "notice"
  | "attachment"
  | "deleted message"
  | "title or header"
  | "bookkeeping"
  | "injected text"
  | "subagent's message"
  | "bad line"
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
  /** What times that are numbers count from: 1970 or 2001. Default: 1970, unless the fields are Apple's. */
  epoch?: (typeof EPOCHS)[number];
  /** A WHATWG encoding label. Default: detected. */
  encoding?: string;
  /** A name that `--format` takes. Default: detected. */
  format?: string;
  /** The file's own names for a turn's fields: `{ text: "Nachricht" }`. */
  fields?: ChosenFields;
  /** Derives ids from the content, whatever ids the file gives. */
  newIds?: boolean;
  keepSystem?: boolean;
  /** Skips and counts a line that is cut off or cannot be read, which otherwise refuses its file. */
  skipBadLines?: boolean;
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
  /** `at` is from one of Apple's apps, if it is a number too small to count from 1970. */
  mayCountFrom2001?: boolean;
  id?: unknown;
  /** The app gives this id to each copy of the message, in any session, and to each of its parts. */
  isIdShared?: boolean;
  /** The turn as the file has it, before it was mended. Its id is derived from this, so mending changes no id. */
  idFrom?: Said;
  session?: unknown;
  /** A chat that goes on for years. Each sitting in it becomes a session. */
  chat?: string;
  metadata?: unknown;
}

/** The speaker of a forward that does not say whose words it holds. They are not the sender's. */
export const UNKNOWN_AUTHOR = "unknown author";

/** What every format's reader yields. A `record` comes from one of our own exports. */
export type Draft = Said | Skip | { place: string; record: unknown };

export const invalid = (place: string, problem: string, cause?: unknown) =>
  new RecollectError("INVALID_INPUT", `${place}: ${problem}`, { cause });

/** Dates that could be in either order. That is a question about the whole file, so no line is skipped for it. */
export class UnsettledOrder extends RecollectError {
  constructor(place: string, problem: string) {
    super("INVALID_INPUT", `${place}: ${problem}`);
  }
}

/** Adds the way past a fault that spoils only one line. */
export const withSkipHint = (error: RecollectError) =>
  new RecollectError(error.code, `${error.message} To go on without it, pass --skip-bad-lines.`, {
    cause: error.cause,
  });

/** Throws a fault of one line or record, unless such lines are to be skipped. */
export function badLine(error: unknown, place: string, { skipBadLines }: ReadOptions): Skip {
  if (!skipBadLines || error instanceof UnsettledOrder || !hasCode(error, "INVALID_INPUT", "LIMIT_EXCEEDED"))
    throw error;
  return { place, reason: "bad line" };
}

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
