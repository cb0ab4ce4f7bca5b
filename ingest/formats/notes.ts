import type { TextFormat } from "../format.js";
import { dateLine, openingLines } from "../text/lines.js";
import { readProse, type Start } from "../text/prose.js";
import { resemblance } from "../text/resemblance.js";

const REMEDIES = {
  table: "Give it a header that names a text column, or pass --format csv with --field text=NAME.",
  chat: 'Start each message with "Name: ".',
};

const BULLET = /^\s{0,8}(?:[-*•+]|\d{1,3}[.)]|#{1,6})\s+/;
/** A line this long that stops in mid-sentence was wrapped. */
const WRAPPED = 60;

/** A note is a paragraph, a list item, or a line that stands by itself. */
function noteLine(line: string, previous: string): Start | undefined {
  const unfinished = previous.trim() && !/[.!?。！？]["”')]?\s*$/.test(previous) && !/^#/.test(previous);
  const goesOn = unfinished && !BULLET.test(line) && (previous.length >= WRAPPED || /^\s*\p{Ll}/u.test(line));
  return goesOn && !dateLine(previous) ? undefined : { text: line.replace(BULLET, "") };
}

/** What a file is read as when nothing else matches. */
export const notes: TextFormat = {
  name: "notes",
  read({ file, options, date }) {
    const kind = options.format ? undefined : resemblance(openingLines(file));
    if (kind) {
      const problem = `${file.name} looks like a ${kind}, but was read as notes, which have no speakers.`;
      const message = `${problem} ${REMEDIES[kind]} If they are notes, pass --format notes.`;
      options.onWarning?.({ code: "READ_AS_NOTES", message });
    }
    return readProse(file, noteLine, date);
  },
};
