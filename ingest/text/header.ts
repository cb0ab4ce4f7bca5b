import { layoutOf } from "../../core/field-names.js";
import type { ReadOptions } from "../draft.js";

const DELIMITERS = [",", "\t", ";", "|"];
/** How far down a title may push the header. */
const TITLE_LINES = 30;

export interface Header {
  /** From 1. */
  line: number;
  delimiter: string;
  /** How many of its columns are a turn's fields. */
  known: number;
}

/** The line and delimiter that give a text column and the most other known columns. */
export function findHeader(head: string, fields: ReadOptions["fields"]): Header | undefined {
  let best: Header | undefined;
  for (const [index, line] of head.split("\n", TITLE_LINES).entries()) {
    for (const delimiter of DELIMITERS) {
      const cells = line.split(delimiter);
      const layout = layoutOf(cells, fields);
      // Half a point prefers a header to a title such as "Notes", and a delimiter that splits it to one that does not.
      const known = Object.keys(layout).length + (cells.filter((cell) => cell.trim()).length > 1 ? 0.5 : 0);
      if (layout.text !== undefined && known > (best?.known ?? 0)) best = { line: index + 1, delimiter, known };
    }
  }
  return best;
}
