import { stripVTControlCharacters } from "node:util";
import { limits } from "../../core/limits.js";
import { readWritten } from "../../core/time/written.js";
import type { TextFile } from "../decode.js";
import { pastLimit } from "../draft.js";

export interface Block<Start> {
  place: string;
  /** What its first line said of it. Missing for lines above the first start. */
  start?: Start;
  text: string;
}

/** A transcript saved from a terminal has colour codes around its names. */
const uncoloured = (line: string) => (line.includes("\x1b[") ? stripVTControlCharacters(line) : line);

/** The first lines that say something, to tell a file's kind by. */
export const openingLines = ({ head }: TextFile): string[] =>
  head
    .split("\n", 400)
    .map(uncoloured)
    .filter((line) => line.trim() && !dateLine(line));

/**
 * Cuts a text file into blocks. `startOf` is given each line and the one before. It returns what a line that begins a
 * block says, with the rest of that line as `text`, or nothing for a line that goes on with the block before.
 */
export async function* blocksOf<Start extends { text: string }>(
  file: TextFile,
  startOf: (line: string, previous: string) => Start | undefined,
): AsyncIterable<Block<Start>> {
  // The exact limit is checked with the turn. This one only keeps a runaway block from filling memory.
  const tooLong = (place: string) => pastLimit(place, limits.turn, "characters in a turn", "Split it into several.");
  let block: Block<Start> = { place: `${file.name}, line 1`, text: "" };
  let number = 0;
  let previous = "";
  let rest = "";

  function* close(): Iterable<Block<Start>> {
    const text = block.text.trim();
    if (text || block.start) yield { ...block, text };
  }

  function* add(lines: string[]): Iterable<Block<Start>> {
    for (const line of lines.map(uncoloured)) {
      number++;
      const start = line.trim() ? startOf(line, previous) : undefined;
      previous = line;
      if (start) {
        yield* close();
        block = { place: `${file.name}, line ${number}`, start, text: start.text.trimEnd() };
      } else block.text += `\n${line.trimEnd()}`;
      if (block.text.length > 2 * limits.turn) throw tooLong(block.place);
    }
  }

  for await (const piece of file.pieces) {
    const lines = (rest + piece).split("\n");
    rest = lines.pop() ?? "";
    yield* add(lines);
    if (rest.length > 2 * limits.turn) throw tooLong(`${file.name}, line ${number + 1}`);
  }
  yield* add([rest]);
  yield* close();
}

/** The date on a line that holds nothing else, as in a diary: "## 2 March 2026", "--- 02/03/2026 ---". */
export function dateLine(line: string): string | undefined {
  if (line.length > 100) return undefined;
  const date = line.replace(/^[\s#*=_[(-]+(date: *)?|^date: *|[\s#*=_\]):-]+$/gi, "");
  // A year in full keeps version numbers and scores from passing for dates.
  return /(?<!\d)(19|20)\d\d(?!\d)/.test(date) && /[^\d.]|\..*\./.test(date) && readWritten(date) ? date : undefined;
}
