import { pipeline } from "node:stream";
import type { CsvError as CsvFault, Options } from "csv-parse";
import { type Layout, layoutOf } from "../../core/field-names.js";
import { isObject } from "../../core/fields.js";
import { limits } from "../../core/limits.js";
import { countLines, type TextFile } from "../decode.js";
import { badLine, type Draft, invalid, pastLimit, type ReadOptions, type Skip, withSkipHint } from "../draft.js";
import { noTextField, toSaid } from "../fields.js";
import type { TextFormat } from "../format.js";
import { parsedJson } from "../json/parsed.js";
import { findHeader } from "../text/header.js";

/** Room for the longest turn, in any script. */
const ROW = 4 * limits.turn;

interface Row {
  place: string;
  cells: string[];
}

const openQuote = (place: string, cause: unknown) =>
  invalid(place, 'a quote is opened and not closed. Close it, and write a quote inside a cell as "".', cause);

/** Only the last line's quote is open. One that is open for several lines has swallowed rows, which must not be lost. */
const isCutOff = (error?: CsvFault) =>
  error?.code === "CSV_QUOTE_NOT_CLOSED" && !/\n./.test(String(error.raw ?? "\n."));

async function* rowsOf(
  name: string,
  pieces: AsyncIterable<string>,
  delimiter: string,
  first: number,
  options: ReadOptions,
) {
  // Every command loads the table of formats, and few read a table.
  const [{ CsvError, parse }, { parse: parseWhole }] = await Promise.all([
    import("csv-parse"),
    import("csv-parse/sync"),
  ]);
  const strict: Options = { delimiter, record_delimiter: "\n", relax_column_count: true, ltrim: delimiter !== "\t" };
  let next = first;
  // Rows are placed as they are parsed: on a fault, the stream drops those that wait in its buffer.
  function toRow({ record, raw }: { record: string[]; raw: string }): Row {
    const place = `${name}, line ${next}`;
    try {
      // A stray quote is harmless within a line. Across lines it would swallow the rows between.
      if (raw.trimEnd().includes("\n")) parseWhole(raw, strict);
    } catch (cause) {
      throw openQuote(place, cause);
    }
    next += countLines(raw);
    return { place, cells: record.map((cell) => cell.trim()) };
  }
  let cutOff: Skip | undefined;
  function onFault(error?: CsvFault): undefined {
    if (!isCutOff(error)) throw error;
    cutOff = { place: `${name}, line ${next}`, reason: "bad line" };
  }
  const faults = options.skipBadLines ? { skip_records_with_error: true, on_skip: onFault } : {};
  const lenient = { ...strict, ...faults, relax_quotes: true, raw: true, max_record_size: ROW, on_record: toRow };
  try {
    // The library's types do not know that `raw` changes what `on_record` is given.
    const rows: AsyncIterable<Row> = pipeline(pieces, parse(lenient as unknown as Options), () => {});
    yield* rows;
    if (cutOff) yield cutOff;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const place = `${name}, line ${next}`;
    if (isCutOff(error)) throw withSkipHint(openQuote(place, error));
    if (error.code !== "CSV_MAX_RECORD_SIZE") throw openQuote(place, error);
    throw pastLimit(place, limits.turn, "characters in a turn", "Split the row, or close its open quote.");
  }
}

/** Every column gets a name of its own, so that none is lost. */
function columnNames(cells: string[]): string[] {
  const unused = new Set(cells);
  return cells.map((cell, index) => (cell && unused.delete(cell) ? cell : `column ${index + 1}`));
}

function jsonCell(cell = ""): unknown {
  const value = parsedJson(cell);
  return isObject(value) ? value : cell;
}

function readRow({ place, cells }: Row, columns: string[], layout: Layout, options: ReadOptions): Draft {
  // Markdown draws a rule under a table's header.
  if (cells.filter(Boolean).length > 1 && cells.every((cell) => /^(:?-{2,}:?|:-+:?|-:)?$/.test(cell)))
    return { place, reason: "title or header" };
  if (cells.slice(columns.length).some(Boolean)) {
    const problem = `has ${cells.length} cells, and the header ${columns.length}.`;
    const error = invalid(place, `${problem} Put text that holds the delimiter in double quotes.`);
    return badLine(withSkipHint(error), place, options);
  }
  const entries = columns.map((name, index) => [
    name,
    name === layout.metadata ? jsonCell(cells[index]) : cells[index],
  ]);
  return toSaid(Object.fromEntries(entries), layout, place);
}

/** A table with a header, delimited by commas, tabs, semicolons or bars. */
async function* readCsv(file: TextFile, options: ReadOptions): AsyncIterable<Draft> {
  const { fields } = options;
  const header = findHeader(file.head, fields);
  if (!header) {
    const first = file.head.trim().split("\n", 1)[0] ?? "";
    if (!first) return;
    throw noTextField(file.name, "column", first.split(/[,;\t|]/));
  }
  const above = file.head.split("\n", header.line - 1);
  for (const [index, line] of above.entries()) {
    if (/[^\s,;|"]/.test(line)) yield { place: `${file.name}, line ${index + 1}`, reason: "title or header" };
  }
  async function* table() {
    let start = above.reduce((length, line) => length + line.length + 1, 0);
    let unbroken = 0;
    for await (const piece of file.pieces) {
      // The parser's own limit does not count delimiters.
      unbroken = piece.includes("\n") ? 0 : unbroken + piece.length;
      if (unbroken > ROW) throw pastLimit(file.name, ROW, "characters in a row", "Split the row.");
      yield piece.slice(start);
      start = 0;
    }
  }

  let top: { cells: string; columns: string[]; layout: Layout } | undefined;
  for await (const row of rowsOf(file.name, table(), header.delimiter, header.line, options)) {
    if ("reason" in row) {
      yield row;
      continue;
    }
    if (!row.cells.some(Boolean)) continue;
    if (!top) {
      const columns = columnNames(row.cells);
      top = { cells: row.cells.join(), columns, layout: layoutOf(columns, fields) };
      if (top.layout.text === undefined) throw noTextField(row.place, "column", columns);
    } else if (row.cells.join() === top.cells) yield { place: row.place, reason: "title or header" };
    else yield readRow(row, top.columns, top.layout, options);
  }
}

export const csv: TextFormat = {
  name: "csv",
  claims: ({ file }) => /\.[ct]sv$/i.test(file.path),
  matches: ({ file, options }) => (findHeader(file.head, options.fields)?.known ?? 0) >= 2,
  read: ({ file, options }) => readCsv(file, options),
};
