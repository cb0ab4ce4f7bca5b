import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { parse, type Warning } from "./errors.js";
import { completesDay, layoutOf } from "./field-names.js";
import {
  compact,
  isObject,
  type JsonObject,
  Metadata,
  Name,
  readInstant,
  Text,
  TimeInput,
  TimeZone,
  toIso,
} from "./fields.js";
import { isMessage, readMessage, unwrapMessage } from "./message.js";
import type { MemoryRecord } from "./record.js";
import { onlyReading, readWritten } from "./time/written.js";

/** One thing that somebody said. */
export interface Turn {
  text: string;
  speaker?: string;
  /** When it was said. Default: now. */
  at?: Date | string;
  /** Where it was said, which decides what "yesterday" means. Default: the offset in `at`, else the store's zone. */
  timeZone?: string;
  /** Default: derived from the content, so that a turn that is sent twice is stored once. */
  id?: string;
  /** Default: inferred from gaps of over 20 minutes. */
  session?: string;
  metadata?: Record<string, unknown>;
}

interface MessageFields extends Omit<Turn, "text" | "id" | "metadata"> {
  id?: string | null;
  name?: string | null;
  metadata?: unknown;
  /** Stands for `at`, as do the other names that `import` knows. */
  createdAt?: Date | string | number;
}

/** A message of OpenAI, Anthropic, LangChain, the AI SDK or Gemini, or an item of the Responses API. */
export type Message =
  | (MessageFields & { content: unknown } & ({ role: string } | { type: string }))
  | (MessageFields & { role: string; parts: readonly unknown[] })
  | { role?: string; parts?: readonly unknown[] }
  | { type?: string | null };

export type TurnInput = string | Turn | Message;

/** A validated turn. `at` is UTC ISO text, and stays missing when the input had none. */
export interface CheckedTurn extends Turn {
  id: string;
  at?: string;
  metadata?: JsonObject;
  /** @internal The id that release 0.1 derived for it. That release read no time but `at`, and stored such a turn as undated. */
  undatedId?: string;
  /** @internal It came with neither an id nor a time. Set only if `flagBare` asks for it. */
  isBare?: true;
}

const optional = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess((value) => (value === null || value === "" ? undefined : value), schema.optional()).optional();
const Label = z.preprocess((value) => (typeof value === "number" ? String(value) : value), Name);

const TurnFields = z.object(
  {
    text: Text,
    speaker: optional(Label),
    at: optional(TimeInput),
    timeZone: optional(TimeZone),
    id: optional(Label),
    session: optional(Label),
    metadata: optional(Metadata),
  },
  { error: "must be a string, a { text } turn or a { role, content } message." },
);

/** A smaller number is a duration or a count. In a file it may be a spreadsheet's day. */
const SMALLEST_TIME = 1e6;

/** The time in a field such as `createdAt`, which `import` also knows. `time` is missing if it cannot be read. */
function timeUnderOtherName(fields: Record<string, unknown>): { key: string; time?: Date | string } | undefined {
  const holdsValue = (key: string) => (fields[key] ?? "") !== "" && typeof fields[key] !== "boolean";
  const { at: key, clock } = layoutOf(Object.keys(fields).filter(holdsValue));
  if (key === undefined) return undefined;
  const value = fields[key];
  if (value instanceof Date) return { key, time: readInstant(value) && value };
  if (typeof value === "number" && value < SMALLEST_TIME) return { key };
  const written = readWritten(clock && completesDay(value, fields[clock]) ? `${value} ${fields[clock]}` : value);
  return { key, time: written && onlyReading(written) };
}

/** A short, stable id for some content. */
export const contentId = (...content: unknown[]): string =>
  createHash("sha256").update(JSON.stringify(content)).digest("hex").slice(0, 16);

interface CheckOptions {
  timeZone?: string;
  keepSystem?: boolean;
  flagBare?: boolean;
  onWarning?: (warning: Warning) => void;
}

/**
 * Returns a function that validates the turns of one batch or file, in order. It gives `undefined` for a message that
 * is no memory: a system or tool message, or one without text. `what` names the turn in errors.
 */
export function turnChecker({ timeZone, keepSystem = false, flagBare, onWarning }: CheckOptions = {}) {
  const counts = new Map<string, number>();
  let warned = false;

  /** A second "yes" in one transcript is a second turn, yet gets the same id each time that the transcript is read. */
  function deriveId(...content: unknown[]): string {
    const id = contentId(...content);
    const earlier = counts.get(id) ?? 0;
    counts.set(id, earlier + 1);
    return earlier === 0 ? id : `${id}-${earlier + 1}`;
  }

  function fieldsOf(input: unknown, what: string): unknown {
    if (typeof input === "string") return { text: input };
    if (!isObject(input)) return input ?? null;
    const object = "text" in input ? input : unwrapMessage(input);
    return isMessage(object) ? readMessage(object, what, keepSystem) : input;
  }

  function otherTime(fields: unknown, what: string): Date | string | undefined {
    const found = isObject(fields) ? timeUnderOtherName(fields) : undefined;
    if (found && !found.time && !warned) {
      warned = true;
      const problem = `${what}: ${JSON.stringify(found.key)} cannot be read as one time, so the turn counts as said now.`;
      onWarning?.({ code: "UNDATED_TURNS", message: `${problem} Give "at" as a Date or in ISO 8601.` });
    }
    return found?.time;
  }

  return (input: unknown, what: string): CheckedTurn | undefined => {
    const fields = fieldsOf(input, what);
    if (fields === undefined) return undefined;
    const turn = parse(TurnFields, fields, what);
    const time = turn.at ?? otherTime(fields, what);
    const said = time === undefined ? undefined : readInstant(time, turn.timeZone ?? timeZone);
    const at = said && toIso(said);
    const offsetZone = said?.zone.type === "fixed" && said.offset !== 0 ? said.zone.name : undefined;
    const idAt = (at?: string) => deriveId(turn.speaker, turn.text, at, turn.session, turn.metadata);
    return compact({
      ...turn,
      id: turn.id ?? idAt(at),
      undatedId: !turn.id && !turn.at && at ? idAt(undefined) : undefined,
      isBare: (flagBare && !turn.id && !at) || undefined,
      at,
      timeZone: turn.timeZone ?? offsetZone ?? timeZone,
    });
  };
}

/** Validates everything that `add` accepts, before anything is written. */
export function checkTurns(input: unknown, options?: CheckOptions): CheckedTurn[] {
  const check = turnChecker(options);
  const turns: unknown[] = Array.isArray(input) ? input : [input];
  return turns.flatMap((turn, index) => check(turn, `turn ${index + 1}`) ?? []);
}

/** Whether a turn says nothing that the stored record with its id does not. */
export const repeats = (turn: CheckedTurn, stored?: MemoryRecord): boolean =>
  stored?.text === turn.text &&
  (["speaker", "at", "session", "metadata"] as const).every(
    (field) => turn[field] === undefined || isDeepStrictEqual(turn[field], stored[field]),
  );
