import { z } from "zod";
import { parse, RecollectError } from "./errors.js";
import { compact, Instant, Key, Shallow } from "./fields.js";
import { limits } from "./limits.js";
import { type MemoryRecord, STATUSES, type Status } from "./record.js";

type OneOrMore<Value> = Value | readonly Value[];
type Scalar = string | number | boolean | null;

/** From `from` up to, but not including, `to`. Either end may be left open. */
export interface Bounds<Value> {
  from?: Value;
  to?: Value;
}

/** Which records to read or forget. Every field must hold; a list matches any of its values, so an empty one none. */
export interface Filter {
  ids?: OneOrMore<string>;
  kind?: OneOrMore<string>;
  speaker?: OneOrMore<string>;
  session?: OneOrMore<string>;
  status?: OneOrMore<Status>;
  tags?: OneOrMore<string>;
  /** Rests on one of these turns. */
  sources?: OneOrMore<string>;
  /** Links to one of these records. */
  linksTo?: OneOrMore<string>;
  sequence?: Bounds<number>;
  /** Was said in this span. */
  said?: Bounds<Date | string>;
  /** Tells of an event that overlaps this span. */
  happened?: Bounds<Date | string>;
  /** Has each of these top-level metadata values. */
  metadata?: Record<string, Scalar>;
  and?: readonly Filter[];
  or?: readonly Filter[];
  not?: Filter;
}

const LIST_FIELDS = ["ids", "kind", "speaker", "session", "status", "tags", "sources", "linksTo"] as const;
export type ListField = (typeof LIST_FIELDS)[number];

/** A validated filter, as stores receive it: lists are lists and times are UTC ISO text. */
export interface Condition extends Partial<Record<Exclude<ListField, "status">, string[]>> {
  status?: Status[];
  sequence?: Bounds<number>;
  said?: Bounds<string>;
  happened?: Bounds<string>;
  metadata?: Record<string, Scalar>;
  and?: Condition[];
  or?: Condition[];
  not?: Condition;
}

const oneOrMore = <Value extends z.ZodType>(value: Value) =>
  z.preprocess((given) => (Array.isArray(given) ? given : [given]), z.array(value)).optional();
const span = <Value extends z.ZodType>(value: Value) =>
  z.strictObject({ from: value.optional(), to: value.optional() }).optional();

/** zod would drop a "__proto__" key, and so widen the filter. */
const Metadata = z
  .unknown()
  .refine((given) => !Object.hasOwn(Object(given), "__proto__"), 'cannot be filtered by "__proto__". Rename that key.')
  .pipe(z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()])));

const Condition: z.ZodType<Condition> = z.lazy(() =>
  z
    .strictObject({
      ids: oneOrMore(Key),
      kind: oneOrMore(Key),
      speaker: oneOrMore(Key),
      session: oneOrMore(Key),
      status: oneOrMore(z.enum(STATUSES)),
      tags: oneOrMore(Key),
      sources: oneOrMore(Key),
      linksTo: oneOrMore(Key),
      sequence: span(z.int()),
      said: span(Instant),
      happened: span(Instant),
      metadata: Metadata.optional(),
      and: z.array(Condition).optional(),
      or: z.array(Condition).optional(),
      not: Condition.optional(),
    })
    .transform(compact),
);

const fits = ({ and = [], or = [], not }: Condition, levels: number): boolean =>
  [...and, ...or, ...(not ? [not] : [])].every((inner) => levels > 0 && fits(inner, levels - 1));

export function toCondition(filter: Filter = {}): Condition {
  const condition = parse(Shallow.pipe(Condition), filter, "filter");
  if (fits(condition, limits.filterDepth)) return condition;
  throw new RecollectError(
    "LIMIT_EXCEEDED",
    `filter: nests and, or and not deeper than ${limits.filterDepth} levels. Flatten it.`,
  );
}

export type Test = (record: MemoryRecord) => boolean;

/** Whether a record has one of the values that a list field wants. */
const hasOneOf: Record<ListField, (wanted: ReadonlySet<string | undefined>) => Test> = {
  ids: (wanted) => (record) => wanted.has(record.id),
  kind: (wanted) => (record) => wanted.has(record.kind),
  speaker: (wanted) => (record) => wanted.has(record.speaker),
  session: (wanted) => (record) => wanted.has(record.session),
  status: (wanted) => (record) => wanted.has(record.status ?? "active"),
  tags: (wanted) => (record) => record.tags?.some((tag) => wanted.has(tag)) ?? false,
  sources: (wanted) => (record) => record.sources.some((id) => wanted.has(id)),
  linksTo: (wanted) => (record) => record.links?.some(({ to }) => wanted.has(to)) ?? false,
};

const within = <Value>(value: Value | undefined, { from, to }: Bounds<Value>) =>
  value != null && (from == null || value >= from) && (to == null || value < to);

export const overlaps = (range: Required<Bounds<string>>, { from, to }: Bounds<string>): boolean =>
  (from === undefined || range.to > from) && (to === undefined || range.from < to);

/** The meaning of the filter language. Stores that translate filters must agree with it. */
export function matcher(condition: Condition): Test {
  const { sequence, said, happened, metadata = {}, and = [], or, not } = condition;
  const tests = and.map(matcher);
  for (const field of LIST_FIELDS) if (condition[field]) tests.push(hasOneOf[field](new Set(condition[field])));
  if (sequence) tests.push((record) => within(record.sequence, sequence));
  if (said) tests.push((record) => within(record.at, said));
  if (happened) tests.push((record) => record.happened?.some((range) => overlaps(range, happened)) ?? false);
  for (const [key, value] of Object.entries(metadata)) tests.push((record) => record.metadata?.[key] === value);
  if (or) {
    const branches = or.map(matcher);
    tests.push((record) => branches.some((test) => test(record)));
  }
  if (not) {
    const refused = matcher(not);
    tests.push((record) => !refused(record));
  }
  return (record) => tests.every((test) => test(record));
}

const namesStatus = ({ status, and = [], or = [] }: Condition): boolean =>
  status !== undefined || [...and, ...or].some(namesStatus);

/** What a read may return: active records, unless the filter asks for a status. */
export function visible(filter?: Filter): Condition {
  const condition = toCondition(filter);
  return namesStatus(condition) ? condition : { ...condition, status: ["active"] };
}

/** What a search may return: the same, and superseded records too, since a memory method may show a fact's history. */
export function searchable(filter?: Filter): Test {
  const matches = matcher(visible(filter));
  return (record) => matches(record) || (record.status === "superseded" && matches({ ...record, status: "active" }));
}

const isBounded = (given?: Bounds<unknown>) => given?.from !== undefined || given?.to !== undefined;

/** Whether the condition picks records out, as opposed to matching all because its values are missing. */
function narrows(condition: Condition): boolean {
  const { sequence, said, happened, metadata = {}, and = [], or, not } = condition;
  return (
    LIST_FIELDS.some((field) => condition[field] !== undefined) ||
    [sequence, said, happened].some(isBounded) ||
    Object.keys(metadata).length > 0 ||
    and.some(narrows) ||
    (or?.every(narrows) ?? false) ||
    (not !== undefined && narrows(not) && !matchesNothing(not))
  );
}

const matchesNothing = (condition: Condition): boolean =>
  LIST_FIELDS.some((field) => condition[field]?.length === 0) ||
  (condition.and?.some(matchesNothing) ?? false) ||
  (condition.or?.every(matchesNothing) ?? false);

export const holdsUndefined = (value: unknown): boolean =>
  value === undefined || (typeof value === "object" && value !== null && Object.values(value).some(holdsUndefined));

/** A filter that is safe to erase by. An unset variable in it would widen the erasure, so it is refused. */
export function toErasure(filter: Filter): Condition {
  const condition = toCondition(filter);
  if (narrows(condition) && !holdsUndefined(filter)) return condition;
  throw new RecollectError(
    "INVALID_INPUT",
    'forget refuses a filter that is empty or has an undefined value. Say what to erase, such as { ids: ["m1"] }, or { kind: "turn" } for every turn in this scope.',
  );
}

/** For each record that has a place in a session, the turns from `first` to `last` places on. Negative is before it. */
export const stretchesAround = (records: readonly MemoryRecord[], first: number, last: number): Filter[] =>
  records.flatMap(({ session, sequence }) =>
    session === undefined || sequence === undefined
      ? []
      : { session, sequence: { from: Math.max(0, sequence + first), to: sequence + last + 1 } },
  );
