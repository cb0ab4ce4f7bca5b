import type { TextFormat } from "../format.js";
import { headerLabel, type LabelReader, markedLabel, plainLabel, timedLabel } from "../text/labels.js";
import { openingLines } from "../text/lines.js";
import { readProse } from "../text/prose.js";

/** How many lines of title may stand above the first speech. */
const TITLE_LINES = 10;

/** Up to this many speeches, nobody need speak twice. */
const SHORT_EXCHANGE = 3;

const namesIn = (lines: string[], label: LabelReader) => lines.map((line) => label(line)?.speaker);
const countOf = (names: unknown[]) => names.filter(Boolean).length;

function isPlain(lines: string[]): boolean {
  const names = namesIn(lines, plainLabel);
  const named = names.filter((name) => name !== undefined);
  // Long turns leave few lines with a name, but then the names come early and recur.
  const recurs = new Set(named).size < named.length || named.some((name) => /^(assistant|ai)$/i.test(name));
  return named.length > lines.length / 2 || (recurs && names.slice(0, 3).some(Boolean));
}

/** Notes have such lines too, so two speakers must take turns from the start. */
function isDialogue(lines: string[], label: LabelReader): boolean {
  const names = namesIn(lines, label);
  const named = names.filter((name) => name !== undefined);
  const speakers = new Set(named).size;
  const isAgenda = label === headerLabel && names.some((name, index) => name && names[index + 1] && names[index + 2]);
  // In a longer list whose labels all differ, they are headings: "09:00 - Standup: …".
  const share = named.length / lines.length;
  const isShortExchange = named.length <= SHORT_EXCHANGE && (label === headerLabel ? share >= 1 / 3 : share > 1 / 2);
  const fills = speakers < named.length || isShortExchange;
  return speakers >= 2 && fills && !isAgenda && names.slice(0, TITLE_LINES).some(Boolean);
}

const eitherLabel: LabelReader = (line) => markedLabel(line) ?? plainLabel(line);

/** The one way in which a file names its speakers. A line that starts in another way is part of a speech. */
function labelOf(lines: string[]): LabelReader | undefined {
  const plain = isPlain(lines) ? countOf(namesIn(lines, plainLabel)) : 0;
  const other = [timedLabel, headerLabel, markedLabel].find(
    (label) => countOf(namesIn(lines, label)) > plain && isDialogue(lines, label),
  );
  if (other) return other === markedLabel ? eitherLabel : other;
  if (plain > 0) return plainLabel;
  const timed = new Set(namesIn(lines, timedLabel));
  return timed.size === 1 && !timed.has(undefined) ? timedLabel : undefined;
}

/** Speeches that each start with a name, and run on until the next. */
export const transcript: TextFormat = {
  name: "transcript",
  matches: ({ file }) => labelOf(openingLines(file)) !== undefined,
  read: ({ file, date }) => readProse(file, labelOf(openingLines(file)) ?? plainLabel, date),
};
