import { z } from "zod";
import { Instant, JsonData, type JsonObject, Name, Text, TimeZone } from "./fields.js";

export const GRANULARITIES = [
  "minute",
  "hour",
  "part-of-day",
  "day",
  "weekend",
  "week",
  "month",
  "season",
  "quarter",
  "year",
] as const;
export type Granularity = (typeof GRANULARITIES)[number];

/** A stretch of time that some words name: from `from` up to, but not including, `to`. Both are UTC ISO text. */
export interface TimeRange {
  from: string;
  to: string;
  granularity: Granularity;
  /** False for a guess ("a few weeks ago"). A guess may boost a result; only a certain range may exclude one. */
  certain: boolean;
  /** The words that it was read from. */
  phrase: string;
}

/** Only active records are searched and scanned, unless a filter names `status`. `internal` is a method's own state. */
export const STATUSES = ["active", "superseded", "archived", "deleted", "internal"] as const;
export type Status = (typeof STATUSES)[number];

/** Archived or deleted: out of sight, and not yet erased. */
export const isHidden = ({ status }: Pick<MemoryRecord, "status">): boolean =>
  status === "archived" || status === "deleted";

export interface Link {
  type: string;
  to: string;
  weight?: number;
}

/** What a backend returns: a raw turn, or something derived from turns. */
export interface MemoryRecord {
  id: string;
  /** `"turn"`, or a derived kind such as `"fact"` or `"episode"`. */
  kind: string;
  text: string;
  /** The ids of the turns that it rests on. A turn's is its own id. */
  sources: string[];
  speaker?: string;
  /** When it was said. */
  at?: string;
  /** Where it was said, if known: an IANA zone or a fixed offset such as `"UTC+2"`. */
  timeZone?: string;
  session?: string;
  /** A turn's place in its session, rising from 0. */
  sequence?: number;
  /** When the events that it tells of happened, resolved against `at`. */
  happened?: TimeRange[];
  /** When a derived statement held. */
  valid?: { from?: string; to?: string };
  /** Active when left out. */
  status?: Status;
  /** The record that superseded this one. */
  successor?: string;
  links?: Link[];
  tags?: string[];
  /** From 0 to 1, and 0.5 when left out. Raises or lowers the record in searches. */
  weight?: number;
  /** The user's own data. */
  metadata?: JsonObject;
  /** A memory method's own data. */
  payload?: JsonObject;
  /** On search results: higher is better. Comparable within one search only. */
  score?: number;
  /** On search results: the cosine of the query and the record, where both have a vector. */
  similarity?: number;
}

/** Validates a whole record on its way into a store. Search scores are dropped. */
export const RecordFields = z.object({
  id: Name,
  kind: Name,
  text: Text,
  sources: z.array(Name),
  speaker: Name.optional(),
  at: Instant.optional(),
  timeZone: TimeZone.optional(),
  session: Name.optional(),
  sequence: z.int().nonnegative().optional(),
  happened: z
    .array(
      z.object({
        from: Instant,
        to: Instant,
        granularity: z.enum(GRANULARITIES),
        certain: z.boolean(),
        phrase: z.string(),
      }),
    )
    .optional(),
  valid: z.object({ from: Instant.optional(), to: Instant.optional() }).optional(),
  status: z.enum(STATUSES).optional(),
  successor: Name.optional(),
  links: z.array(z.object({ type: Name, to: Name, weight: z.number().optional() })).optional(),
  tags: z.array(Name).optional(),
  weight: z.number().min(0).max(1).optional(),
  metadata: JsonData.optional(),
  payload: JsonData.optional(),
});

/** The fields that fix a record's place in a scan. Any scanned record serves as a cursor. */
export type Position = Pick<MemoryRecord, "id" | "at" | "session" | "sequence">;

const HIGH = /[\ud800-\uffff]/;

/** In the order of UTF-8 bytes, as databases sort. JavaScript's own order differs from it only past U+D7FF. */
function compareText(a = "", b = ""): number {
  if (a === b) return 0;
  if (HIGH.test(a) && HIGH.test(b)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : 1;
}

/** Oldest first. Turns that share a time stay in the order in which they were added to their session. */
export const chronologically = (a: Position, b: Position): number =>
  compareText(a.at, b.at) ||
  compareText(a.session, b.session) ||
  (a.sequence ?? -1) - (b.sequence ?? -1) ||
  compareText(a.id, b.id);

/** Whether a turn is the next in its session after another. */
export const isReply = (record: MemoryRecord, to: MemoryRecord) =>
  record.session === to.session && record.sequence === (to.sequence ?? Number.NaN) + 1;

/** Keeps the first of each id, in order. */
export function distinct<Item extends { id: string }>(items: Iterable<Item>): Item[] {
  const byId = new Map<string, Item>();
  for (const item of items) if (!byId.has(item.id)) byId.set(item.id, item);
  return [...byId.values()];
}

/** Each once, in order of appearance. */
export const speakersOf = (records: readonly { speaker?: string }[]): string[] => [
  ...new Set(records.flatMap(({ speaker }) => speaker ?? [])),
];

export const idsOf = (records: readonly { id: string }[]): string[] => records.map(({ id }) => id);

/** The records with these ids, in the order of the ids. */
export const withIds = (ids: Iterable<string | null>, records: readonly MemoryRecord[]): MemoryRecord[] =>
  [...ids].flatMap((id) => records.find((record) => record.id === id) ?? []);

/** Keeps what is worked out from a record for as long as the record itself, which never changes. Erased text leaves none. */
export function perRecord<Value>(work: (record: MemoryRecord) => Value): (record: MemoryRecord) => Value {
  const known = new WeakMap<MemoryRecord, Value>();
  return (record) => {
    if (!known.has(record)) known.set(record, work(record));
    return known.get(record) as Value;
  };
}
