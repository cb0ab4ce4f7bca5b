import type { Table } from "@lancedb/lancedb";
import type * as Arrow from "apache-arrow";
import type { MemoryRecord, Position } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { isSearchable, type Row } from "../driver.js";
import { listColumns, scalarColumns } from "../sql.js";
import { monthsOf } from "./months.js";

// The columns of a scope's table are the stored format: see docs/internals/formats.md before changing them.
const TEXTS = ["id", "kind", "status", "speaker", "session", "said", "record"] as const;
const NUMBERS = ["sequence", "written"] as const;
const LISTS = ["tags", "sources", "links", "metadata", "starts", "reaches", "months", "terms"] as const;

/** A row as it is stored. `record` is the whole record as JSON; the other columns are there to find it by. */
export type Cells = Record<(typeof TEXTS)[number], string> &
  Record<(typeof NUMBERS)[number], number> &
  Record<(typeof LISTS)[number], string[]> & { pending: boolean; vector?: Float32Array };

function eventColumns({ happened = [] }: MemoryRecord) {
  const ranges = happened.toSorted((a, b) => Date.parse(a.from) - Date.parse(b.from));
  let furthest = "";
  const reaches = ranges.map(({ to }) => {
    if (to > furthest) furthest = to;
    return furthest;
  });
  return { starts: ranges.map(({ from }) => from), reaches };
}

export const toCells = ({ record, vector }: Row, written: number): Cells => ({
  ...scalarColumns(record),
  ...listColumns(record),
  ...eventColumns(record),
  months: monthsOf(record),
  terms: isSearchable(record) ? terms(record.text) : [],
  record: JSON.stringify(record),
  pending: isSearchable(record) && !vector,
  written,
  vector,
});

/** A row that holds no record: the mark of a removed one, or the summary. */
export const blankCells = (id: string, written: number, content = ""): Cells => ({
  ...toCells({ record: { id, kind: "", text: "", sources: [] } }, written),
  status: "",
  record: content,
  pending: false,
});

export const HOLDS_RECORD = "status <> ''";
export const REMOVED = "status = '' AND id <> ''";

const textList = ({ List, Field, Utf8 }: typeof Arrow) => new List(new Field("item", new Utf8(), true));

/** A table begins without this column, since its width is the embedder's. */
export const vectorField = ({ Field, FixedSizeList, Float32 }: typeof Arrow, dimension: number) =>
  new Field("vector", new FixedSizeList(dimension, new Field("item", new Float32(), true)), true);

export const schema = (arrow: typeof Arrow): Arrow.Schema =>
  new arrow.Schema([
    ...TEXTS.map((name) => new arrow.Field(name, new arrow.Utf8(), true)),
    ...NUMBERS.map((name) => new arrow.Field(name, new arrow.Int64(), true)),
    ...LISTS.map((name) => new arrow.Field(name, textList(arrow), true)),
    new arrow.Field("pending", new arrow.Bool(), true),
  ]);

export const dimensionOf = ({ fields }: Arrow.Schema): number | undefined =>
  fields.find(({ name }) => name === "vector")?.type.listSize;

function offsets(lengths: readonly number[]): Int32Array {
  const found = new Int32Array(lengths.length + 1);
  for (const [index, length] of lengths.entries()) found[index + 1] = (found[index] ?? 0) + length;
  return found;
}

/** Fills Arrow's buffers directly, which is many times faster than its builders. */
export function toArrow(arrow: typeof Arrow, rows: readonly Cells[], dimension?: number): Arrow.Table {
  const { makeData } = arrow;
  const { length } = rows;
  const bits = (test: (row: Cells) => boolean) => arrow.util.packBools(rows.map(test));
  const texts = (values: string[]) =>
    makeData({
      type: new arrow.Utf8(),
      length: values.length,
      valueOffsets: offsets(values.map((value) => Buffer.byteLength(value))),
      data: Buffer.from(values.join("")),
    });
  const numbers = (values: number[]) =>
    makeData({ type: new arrow.Int64(), length, data: BigInt64Array.from(values, BigInt) });
  const lists = (values: string[][]) =>
    makeData({
      type: textList(arrow),
      length,
      valueOffsets: offsets(values.map((list) => list.length)),
      child: texts(values.flat()),
    });

  const fields = [...schema(arrow).fields];
  const children: Arrow.Data[] = [
    ...TEXTS.map((name) => texts(rows.map((row) => row[name]))),
    ...NUMBERS.map((name) => numbers(rows.map((row) => row[name]))),
    ...LISTS.map((name) => lists(rows.map((row) => row[name]))),
    makeData({ type: new arrow.Bool(), length, data: bits((row) => row.pending) }),
  ];
  if (dimension) {
    const field = vectorField(arrow, dimension);
    const data = new Float32Array(length * dimension);
    for (const [index, { vector }] of rows.entries()) if (vector) data.set(vector, index * dimension);
    const child = makeData({ type: new arrow.Float32(), length: data.length, data });
    fields.push(field);
    children.push(makeData({ type: field.type, length, nullBitmap: bits((row) => !!row.vector), child }));
  }
  const batch = makeData({ type: new arrow.Struct(fields), length, children });
  return new arrow.Table(new arrow.RecordBatch(new arrow.Schema(fields), batch));
}

export const column = <Value = string>(result: Arrow.Table, name: string): Value[] => [
  ...(result.getChild(name) ?? []),
];

/** The columns that a `Row` is made of. */
export const rowColumns = async (table: Table, vectors = true): Promise<string[]> =>
  vectors && dimensionOf(await table.schema()) ? ["record", "vector"] : ["record"];

/** Gives the function that reads the row at a place in a result. A vector is copied, or it would keep the whole result. */
export function rowReader(result: Arrow.Table): (place: number) => Row {
  const [records, vectors] = [result.getChild("record"), result.getChild("vector")];
  return (place) => ({ record: JSON.parse(records?.get(place)), vector: vectors?.get(place)?.toArray().slice() });
}

export const toRows = (result: Arrow.Table): Row[] => [...Array(result.numRows).keys()].map(rowReader(result));

/** Reads the columns of `ORDER`. */
export function toPositions(result: Arrow.Table): Position[] {
  const [said, sessions] = [column(result, "said"), column(result, "session")];
  const sequences = column<bigint>(result, "sequence").map(Number);
  return column(result, "id").map((id, index) => ({
    id,
    at: said[index] || undefined,
    session: sessions[index] || undefined,
    sequence: sequences[index] === -1 ? undefined : sequences[index],
  }));
}
