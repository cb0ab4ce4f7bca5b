import { batches } from "../../core/batches.js";
import type { Bounds, Condition } from "../../core/filter.js";
import type { MemoryRecord, Position } from "../../core/record.js";
import { sessionsAmong } from "./driver.js";

/** What differs between SQL engines. Every piece must be true or false, never NULL, or `not` would lose rows. */
export interface Dialect {
  /** A quoted literal or a bound parameter. Users' text reaches a query through this alone. */
  value(value: string | number): string;
  /** Whether a text column is one of these values. */
  isAny(column: string, values: readonly string[]): string;
  /** Whether a list column holds one of these values. */
  holdsAny(column: keyof ListColumns, values: readonly string[]): string;
  /** Whether one of the row's `happened` ranges overlaps the span. */
  happened(span: Bounds<string>): string;
}

/** The columns that filters read. A missing value is "" or -1, which no record can hold and which sort first. */
export const scalarColumns = (record: MemoryRecord) => ({
  id: record.id,
  kind: record.kind,
  status: record.status ?? "active",
  speaker: record.speaker ?? "",
  session: record.session ?? "",
  said: record.at ?? "",
  sequence: record.sequence ?? -1,
});

const pairs = (metadata: object = {}) =>
  Object.entries(metadata)
    .filter(([, value]) => value === null || typeof value !== "object")
    .map((pair) => JSON.stringify(pair));

export const listColumns = (record: MemoryRecord) => ({
  tags: record.tags ?? [],
  sources: record.sources,
  links: record.links?.map(({ to }) => to) ?? [],
  metadata: pairs(record.metadata),
});
type ListColumns = ReturnType<typeof listColumns>;

/** The order of `chronologically`, where text is compared by its UTF-8 bytes. */
export const ORDER = ["said", "session", "sequence", "id"] as const;

const SCALARS = { ids: "id", kind: "kind", status: "status", speaker: "speaker", session: "session" } as const;
const LISTS = { tags: "tags", sources: "sources", linksTo: "links" } as const;
const entries = <Table extends object>(table: Table) => Object.entries(table) as [keyof Table, Table[keyof Table]][];

const FAN_OUT = 12;

/** Joins as a bushy tree, since parsers recurse once for each bracket and planners once for each operator. */
function join(parts: readonly string[], operator: "AND" | "OR"): string {
  if (parts.length <= 1) return parts[0] ?? (operator === "AND" ? "TRUE" : "FALSE");
  if (parts.length <= FAN_OUT) return `(${parts.join(` ${operator} `)})`;
  const groups = batches(parts, FAN_OUT).map((group) => join(group, operator));
  return join(groups, operator);
}

/** The longest stretch of a session whose places are worth listing. */
const LISTED_STRETCH = 8;

/** The places in their sessions that the alternatives of an `or` allow, if each allows only a few. */
function sequencesAmong(or: readonly Condition[] = []): number[] | undefined {
  const places = new Set<number>();
  for (const { sequence: { from = 0, to = Infinity } = {} } of or) {
    if (to - from > LISTED_STRETCH) return undefined;
    for (let place = Math.max(0, from); place < to; place++) places.add(place);
  }
  return [...places];
}

/** A predicate that holds of the rows that `matcher` accepts. */
export function toSql(condition: Condition, dialect: Dialect): string {
  const { sequence, said, happened, metadata, and = [], or, not } = condition;
  const { value } = dialect;
  const walk = (inner: Condition) => toSql(inner, dialect);
  const parts = and.map(walk);
  for (const [field, column] of entries(SCALARS)) {
    const values = condition[field]?.filter((given) => given !== "");
    if (values) parts.push(values.length > 0 ? dialect.isAny(column, values) : "FALSE");
  }
  for (const [field, column] of entries(LISTS)) {
    const values = condition[field];
    if (values) parts.push(values.length > 0 ? dialect.holdsAny(column, values) : "FALSE");
  }
  if (sequence) parts.push(`sequence >= ${value(Math.max(0, sequence.from ?? 0))}`);
  if (sequence?.to !== undefined) parts.push(`sequence < ${value(sequence.to)}`);
  if (said) parts.push(said.from === undefined ? "said > ''" : `said >= ${value(said.from)}`);
  if (said?.to !== undefined) parts.push(`said < ${value(said.to)}`);
  if (happened) parts.push(dialect.happened(happened));
  for (const pair of pairs(metadata)) parts.push(dialect.holdsAny("metadata", [pair]));
  // Implied by the alternatives, but a planner may find no index for them in there, and test a whole long session.
  const [session, sequences] = [sessionsAmong(or), sequencesAmong(or)];
  if (session) parts.push(walk({ session }));
  if (sequences?.length) parts.push(`sequence IN (${sequences.map(value).join(", ")})`);
  if (or) parts.push(join(or.map(walk), "OR"));
  if (not) parts.push(`NOT ${walk(not)}`);
  return join(parts, "AND");
}

/** A predicate that holds of the rows that follow a cursor. */
export function afterSql({ at = "", session = "", sequence = -1, id }: Position, { value }: Dialect): string {
  const inSession = () => `(sequence > ${value(sequence)} OR (sequence = ${value(sequence)} AND id > ${value(id)}))`;
  const atOnce = () => `(session > ${value(session)} OR (session = ${value(session)} AND ${inSession()}))`;
  return `(said >= ${value(at)} AND (said > ${value(at)} OR ${atOnce()}))`;
}
