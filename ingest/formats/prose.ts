import type { TextFile } from "../decode.js";
import type { Draft } from "../draft.js";
import type { TextFormat } from "../format.js";
import { blocksOf, dateLine, openingLines } from "./lines.js";

interface Start {
  text: string;
  speaker?: string;
  /** Holds for all that follows, up to the next date. */
  date?: string;
}

const CLOCK = "[[(]?\\d\\d?:\\d\\d(?::\\d\\d)?[\\])]?";
/** "Ana: …", "**Ana:** …", "[00:14] Ana: …" and "Ana (00:14): …". The clock is a place in a recording. */
const LABEL = new RegExp(
  `^\\s{0,8}(?:${CLOCK} )?\\*{0,2}(\\p{L}[\\p{L}\\p{M}\\d\\s.'’_-]{0,39}?)(?: ${CLOCK})?\\*{0,2}\\s?(?::\\*{0,2}(?:\\s+|$)|：\\s*)`,
  "u",
);
const PARTICLE = /^(de|da|del|di|dos|van|von|der|den|la|le|bin|al|said)$/;

function labelledLine(line: string): Start | undefined {
  const [label, speaker] = LABEL.exec(line) ?? [];
  if (!label || !speaker) return undefined;
  // "Dr Ana de Sousa" and "ana" are names. "Here is the plan" is not.
  const words = speaker.trim().split(/\s+/);
  const isName = words.length <= 5 && words.slice(1).every((word) => !/^\p{Ll}/u.test(word) || PARTICLE.test(word));
  return isName ? { speaker: words.join(" ").replace(/ said$/, ""), text: line.slice(label.length) } : undefined;
}

const BULLET = /^\s{0,8}(?:[-*•+]|\d{1,3}[.)]|#{1,6})\s+/;
/** A line this long that stops in mid-sentence was wrapped. */
const WRAPPED = 60;

/** A note is a paragraph, a list item, or a line that stands by itself. */
function noteLine(line: string, previous: string): Start | undefined {
  const unfinished = previous.trim() && !/[.!?。！？]["”')]?\s*$/.test(previous) && !/^#/.test(previous);
  const goesOn = unfinished && !BULLET.test(line) && (previous.length >= WRAPPED || /^\s*\p{Ll}/u.test(line));
  return goesOn && !dateLine(previous) ? undefined : { text: line.replace(BULLET, "") };
}

async function* readProse(file: TextFile, startOf: typeof noteLine): AsyncIterable<Draft> {
  let at: string | undefined;
  const blocks = blocksOf(file, (line, previous): Start | undefined => {
    const date = dateLine(line);
    return date ? { date, text: "" } : startOf(line, previous);
  });
  for await (const { place, start, text } of blocks) {
    at = start?.date ?? at;
    const isRule = !start?.speaker && /^[-=*_\s]*$/.test(text);
    if (!isRule) yield { place, text, at, speaker: start?.speaker };
  }
}

function isTranscript(lines: string[]): boolean {
  const names = lines.map((line) => labelledLine(line)?.speaker);
  const named = names.filter((name) => name !== undefined);
  // Long turns leave few lines with a name, but then the names come early and recur.
  const recurs = new Set(named).size < named.length || named.some((name) => /^(assistant|ai)$/i.test(name));
  return named.length > lines.length / 2 || (recurs && names.slice(0, 3).some(Boolean));
}

/** "Name: text", where a turn runs on until the next name. */
export const transcript: TextFormat = {
  name: "transcript",
  matches: ({ file }) => isTranscript(openingLines(file)),
  read: ({ file }) => readProse(file, labelledLine),
};

/** What a file is read as when nothing else matches. */
export const notes: TextFormat = { name: "notes", read: ({ file }) => readProse(file, noteLine) };
