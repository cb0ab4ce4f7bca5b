import { z } from "zod";
import type { TimeRange } from "../../core/record.js";
import { formatRange } from "../../core/time/format.js";
import { readDate, WEEKDAYS } from "../../core/time/phrases.js";
import type { Clock } from "../../core/time/resolve.js";

const COLUMNS = ["date", "weekday", "time", "session", "sessions_ago", "nth_session", "speaker"] as const;

/** The paper's `f_value` and `f_between`, and our `f_except`, as a model writes them. */
export const Operation = z.discriminatedUnion("op", [
  z.object({ op: z.literal("value"), column: z.enum(COLUMNS), values: z.array(z.string()) }),
  z.object({ op: z.literal("between"), column: z.enum(COLUMNS), low: z.string(), high: z.string() }),
  z.object({ op: z.literal("except"), column: z.enum(COLUMNS), values: z.array(z.string()) }),
]);
export type Operation = z.infer<typeof Operation>;

/** Both ends are included. Weekdays count from Monday, 1, and times of day are minutes after midnight. */
export type Interval = { first: number; last: number };

/** An operation whose values code has read. Only these become filters. */
export type Narrowing = Rows & { /** Drops these rows, and keeps the others. */ except?: boolean };

type Rows =
  | { column: "date"; ranges: TimeRange[] /** Also keeps turns that tell of events then. */; orEvents?: boolean }
  | { column: "weekday" | "time" | "sessions_ago"; intervals: Interval[] }
  | { column: "session"; intervals: Interval[] /** "Our first and last chats" also counts back. */; orAgo?: Interval[] }
  /** A place among the sessions of the dates before it in the chain: 1 is the first, and -1 the last. */
  | { column: "nth_session"; intervals: Interval[] }
  | { column: "speaker"; names: string[] };

const count = (value: string) => (/^\d{1,9}$/.test(value) ? Number(value) : undefined);

const NUMERIC = {
  session: { read: count, wanted: "a whole number" },
  sessions_ago: { read: count, wanted: "a whole number" },
  nth_session: {
    read: (value: string) => (/^-?[1-9]\d{0,8}$/.test(value) ? Number(value) : undefined),
    wanted: "a whole number, from 1 for the first or from -1 for the last",
  },
  weekday: {
    read: (value: string) => WEEKDAYS.findIndex((day) => day.toLowerCase() === value.toLowerCase()) + 1 || undefined,
    wanted: "a weekday's English name",
  },
  time: {
    read(value: string) {
      const [, hours, minutes] = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(value) ?? [];
      return hours === undefined ? undefined : Number(hours) * 60 + Number(minutes);
    },
    wanted: "a time of day as HH:MM",
  },
};

/** Reads a model's operation, or says what is wrong with it in words that the model can act on. */
export function readOperation(operation: Operation, clock: Clock): Narrowing | string {
  const rows = readRows(operation, clock);
  return operation.op === "except" && typeof rows !== "string" ? { ...rows, except: true } : rows;
}

function readRows(operation: Operation, clock: Clock): Rows | string {
  const { column } = operation;
  const between = operation.op === "between";
  const values = (between ? [operation.low, operation.high] : operation.values).map((value) => value.trim());
  const refuse = (place: number, wanted: string) => `${column}: ${JSON.stringify(values[place])} must be ${wanted}.`;
  if (values.length === 0) return `${column}: give at least one value, or leave the operation out.`;
  if (column === "speaker") return between ? 'speaker: use "value", not "between".' : { column, names: values };

  if (column === "date") {
    const read = values.map((value) => readDate(value, clock));
    if (read.includes(undefined)) return refuse(read.indexOf(undefined), "a date as YYYY-MM-DD");
    const ranges = read.flatMap((range) => range ?? []);
    const [low, high] = ranges;
    if (!between || !low || !high) return { column, ranges };
    if (low.from >= high.to) return "date: low must not be after high. Give both as YYYY-MM-DD.";
    return { column, ranges: [{ ...low, to: high.to, phrase: values.join(" to ") }] };
  }

  const read = values.map(NUMERIC[column].read);
  if (read.includes(undefined)) return refuse(read.indexOf(undefined), NUMERIC[column].wanted);
  const numbers = read.flatMap((number) => number ?? []);
  if (!between) return { column, intervals: numbers.map((number) => ({ first: number, last: number })) };
  // Weekdays and times of day go round: Friday to Monday, 22:00 to 02:00.
  const [first = 0, last = 0] = column.startsWith("session") ? numbers.sort((a, b) => a - b) : numbers;
  return { column, intervals: [{ first, last }] };
}

/** An operation as the trace shows it, in the paper's notation. */
export function showOperation(narrowing: Narrowing, timeZone: string): string {
  const { column } = narrowing;
  const call = (name: string, values: string[]) =>
    `f_${narrowing.except ? "except" : name}(${column}, [${values.join(", ")}])`;
  if (column === "speaker") return call("value", narrowing.names);
  if (column === "date") {
    const dates = narrowing.ranges.map((range) => formatRange(range, timeZone));
    return call("value", dates) + (narrowing.orEvents ? ", said or happened" : "");
  }
  const show = (number: number) => {
    if (column === "time") return new Date(number * 60_000).toISOString().slice(11, 16);
    if (column === "weekday") return WEEKDAYS[number - 1] ?? "";
    return number === Number.MAX_SAFE_INTEGER ? "…" : String(number);
  };
  const calls = narrowing.intervals.map(({ first, last }) =>
    first === last ? call("value", [show(first)]) : call("between", [first, last].map(show)),
  );
  const intervals = (narrowing.column === "session" && narrowing.orAgo) || [];
  const ago =
    intervals.length > 0
      ? [showOperation({ column: "sessions_ago", intervals, except: narrowing.except }, timeZone)]
      : [];
  return [...calls, ...ago].join(narrowing.except ? " and " : " or ");
}

/** With a topic, "last time" often means the last time that the topic came up. */
export const isLoose = (chain: readonly Narrowing[]): boolean =>
  chain.some(
    (one) =>
      one.column === "sessions_ago" &&
      !one.except &&
      one.intervals.every(({ first, last }) => first === 1 && last === 1),
  );
