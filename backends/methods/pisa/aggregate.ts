import { sourcesOf } from "../../../core/derive.js";
import { nameKey } from "../parts/names.js";
import { type Bucket, dateKeyOf } from "./buckets.js";
import { type Condition, type Plan, typeOf } from "./plan.js";
import { type Cell, cellOf, type Row, readCell, sameCell } from "./rows.js";

export interface Result {
  /** The values that its rows share, by key. */
  group: Record<string, Cell>;
  /** Null if no row has a value for the key. */
  value: Cell;
  /** The rows that it was worked out from. */
  rows: number;
  /** Rows that met the conditions, and were left out for want of a value. */
  missing: number;
  sources: string[];
}

function column(row: Row, key: string, bucket: Bucket): Cell {
  if (key === "topic" || key === "element") return row[key];
  if (key !== "month" && key !== "year") return cellOf(row, key);
  const date = String(cellOf(row, dateKeyOf(bucket) ?? "") ?? "");
  const length = key === "month" ? 7 : 4;
  return date.length >= length ? date.slice(0, length) : null;
}

function holds(row: Row, { key, test, values }: Condition, bucket: Bucket): boolean {
  const [cell, type = "text"] = [column(row, key, bucket), typeOf(bucket, key)];
  if (test === "isNot") return !holds(row, { key, test: "is", values }, bucket);
  return values.some((given) => {
    const wanted = readCell(given, type) ?? null;
    if (cell === null || wanted === null) return false;
    if (test === "contains") return ` ${nameKey(String(cell))}`.includes(` ${nameKey(String(wanted))}`);
    // Dates are compared at the precision asked for, and one that is known less exactly matches nothing.
    if (type === "date" && String(cell).length < String(wanted).length) return false;
    const had = type === "date" ? String(cell).slice(0, String(wanted).length) : cell;
    if (test === "is") return sameCell(had, wanted);
    return { above: had > wanted, atLeast: had >= wanted, below: had < wanted, atMost: had <= wanted }[test];
  });
}

const PLACES = 40;

/** A number's shortest decimal form, in whole units of 10^-PLACES. */
function scaled(value: number): bigint {
  const [digits = "", exponent = "0"] = value.toExponential().split("e");
  const [whole = "", fraction = ""] = digits.split(".");
  return BigInt(whole + fraction) * 10n ** BigInt(PLACES + Number(exponent) - fraction.length);
}

/** Adds in decimal, so that 0.1 and 0.2 make 0.3, and rounds once at the end. */
const exactly = (cells: readonly Cell[], divisor = 1): number =>
  Number(`${cells.reduce<bigint>((sum, cell) => sum + scaled(Number(cell)), 0n) / BigInt(divisor)}e-${PLACES}`);

const identityOf = (cell: Cell) => (typeof cell === "string" ? nameKey(cell) : cell);

function compute(operation: Plan["operation"], cells: readonly NonNullable<Cell>[]): Cell {
  if (operation === "count") return cells.length;
  if (operation === "distinct") return new Set(cells.map(identityOf)).size;
  if (cells.length === 0) return null;
  if (operation === "sum") return exactly(cells);
  if (operation === "average") return exactly(cells, cells.length);
  return cells.reduce((best, cell) => (cell > best === (operation === "max") ? cell : best));
}

export const matching = ({ where }: Plan, bucket: Bucket, rows: readonly Row[]): Row[] =>
  rows.filter((row) => row.bucket === bucket.name && where.every((condition) => holds(row, condition, bucket)));

/** Runs a valid plan over all of its bucket's rows. Amounts in different units are never added together. */
export function run(plan: Plan, bucket: Bucket, rows: readonly Row[]): Result[] {
  const { operation, key, groupBy } = plan;
  const measured = operation === "count" ? null : key;
  const unit = operation !== "distinct" && bucket.keys.find(({ name }) => measured && name === `${measured}_unit`);
  const keys = unit ? [...groupBy, unit.name] : groupBy;
  const groups = new Map<string, { group: Result["group"]; members: Row[] }>();
  for (const row of matching(plan, bucket, rows)) {
    const group = Object.fromEntries(keys.map((name) => [name, column(row, name, bucket)]));
    const id = JSON.stringify(Object.values(group).map(identityOf));
    if (!groups.has(id)) groups.set(id, { group, members: [] });
    groups.get(id)?.members.push(row);
  }
  return (groups.size > 0 ? [...groups.values()] : [{ group: {}, members: [] }]).map(({ group, members }) => {
    const cell = (row: Row) => (measured === null ? 1 : column(row, measured, bucket));
    const counted = members.filter((row) => cell(row) !== null);
    const cells = counted.flatMap((row) => cell(row) ?? []);
    const sources = sourcesOf(counted.map(({ record }) => record));
    return {
      group,
      value: compute(operation, cells),
      rows: cells.length,
      missing: members.length - cells.length,
      sources,
    };
  });
}
