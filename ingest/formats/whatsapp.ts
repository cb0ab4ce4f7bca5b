import { readWritten } from "../../core/time/written.js";
import type { TextFile } from "../decode.js";
import type { Draft } from "../draft.js";
import type { Reading, TextFormat } from "../format.js";
import { findHeader } from "../text/header.js";
import { blocksOf, openingLines } from "../text/lines.js";
import { MARKS, wordsOf } from "./whatsapp-text.js";

const LEAD = "^[\\s\\u200e\\u200f]{0,8}";
const HEADERS = [
  // iPhone: "[02/03/2026, 18:00:00] Ana: …"
  `${LEAD}\\[([^\\]]{8,60})\\]:? ?`,
  // Android: "02/03/2026, 18:00 - Ana: …"
  `${LEAD}(.{8,50}?)\\s[-–]\\s`,
  // Other logs: "2026-03-02 18:00 Ana: …"
  `${LEAD}([\\d./-]{6,10}(?:,? |T)\\d\\d?:\\d\\d[\\d:.+Z-]{0,16}(?<!:)(?:\\s?[AaPp][Mm]\\b)?):?\\s+`,
  // With a dash before the time: "02-03-2026 - 18:00 - Ana: …"
  `${LEAD}([\\d./-]{6,10} - \\d\\d?:\\d\\d[^-]{0,12}?)\\s-\\s(?=[^:]{1,80}:\\s)`,
  // The same with no second dash: "02.03.2026 - 18:00:00; Ana: …"
  `${LEAD}([\\d./-]{6,10} [-–|] \\d\\d?:\\d\\d(?::\\d\\d)?(?:\\s?[AaPp][Mm]\\b)?)(?:[;:,]|\\s[-–|])?\\s(?=[^:]{1,80}:\\s)`,
].map((pattern) => new RegExp(pattern));

const CLOCK = /\p{Nd}(?::\p{Nd}{2}|\D{0,20}\s\p{Nd}{1,2}\.\p{Nd}{2}|(?:\P{Nd}+\p{Nd}+){4})/u;
const YEAR = /(?<!\d)(19|20)\d\d(?!\d)/;
const NUMERIC_STAMP = /^[\s\u200e\u200f]*\d{1,4}[./-]\d\d?[./-]\d{1,4}\D{1,8}\d\d?[:.]\d\d.{0,10}$/;
/** Thai phones write 2569 as 69. From 70 on that could be a year of the last century, so the chat must be in Thai. */
const SHORT_BUDDHIST_YEAR = /(?<=^\d\d?\/\d\d?\/)[56]\d(?!\d)/;
const SHORT_YEAR_IN_THAI = /(?<=^\d\d?\/\d\d?\/)[5-9]\d(?!\d)/;
const COLON_AUTHOR = /^([^:]{1,80}?):(?:\s|$)/;
/** IRC's "<ana> ", and a column between tabs. */
const OTHER_AUTHORS = [/^<[ @+]?([^\s<>]{1,40})> /, /^([^\t:]{1,40})\t/];
const QUOTED = /"[^"]*"|“[^“”]*”|„[^„“”]*[“”]|«[^«»]*»|「[^「」]*」|”[^”]*”/g;

/** A colon inside quotation marks is in a notice, such as one of a group's new name. A name may hold a whole quotation. */
function authorOf(rest: string, pattern: RegExp): string[] {
  const [label = "", author = ""] = pattern.exec(rest) ?? [];
  const isQuoting = [author, rest.slice(label.length)].every((side) => /["“”„«»「」]/.test(side.replace(QUOTED, "")));
  return isQuoting ? [] : [label, author];
}

type StampReader = (line: string, authors?: RegExp) => { at: string; speaker?: string; text: string } | undefined;

/** Every header with a time of day, then every header with a date alone. */
const STAMPS = [CLOCK, YEAR].flatMap((needed) =>
  HEADERS.map(
    (header): StampReader =>
      (line, authors = COLON_AUTHOR) => {
        const [whole, at] = header.exec(line) ?? [];
        if (!whole || !at || !needed.test(at)) return undefined;
        // An impossible date still starts a message, so that it is refused and not run into the one before.
        if (!NUMERIC_STAMP.test(at) && !readWritten(at)) return undefined;
        const rest = line.slice(whole.length);
        const [label = "", author] = authorOf(rest, authors);
        // A tilde marks someone who is not in the address book.
        const speaker = author?.replace(MARKS, "").replace(/^\s*~/, "").replace(/\s+/g, " ").trim() || undefined;
        return { at: at.replace(/ [-–|] /, " "), speaker, text: rest.slice(label.length) };
      },
  ),
);

/** The one kind of header that a file uses: its first. Lines of another kind were pasted into a message. */
function stampReaderFor(lines: readonly string[]): StampReader {
  const first = lines.find((line) => STAMPS.some((read) => read(line))) ?? "";
  const read = STAMPS.find((read) => read(first));
  if (!read) return () => undefined;
  const stamped = lines.filter((line) => read(line));
  const authors = OTHER_AUTHORS.find(
    (authors) => stamped.filter((line) => read(line, authors)?.speaker).length > stamped.length / 2,
  );
  return (line) => read(line, authors);
}

/** A WhatsApp export, or any log whose messages each begin with a date and time. */
async function* readWhatsApp(file: TextFile): AsyncIterable<Draft> {
  const lines = openingLines(file);
  const stampedLine = stampReaderFor(lines);
  // A log in which nobody is named is one person's journal. In a chat, a line without a name is the app's.
  const isChat = lines.some((line) => stampedLine(line)?.speaker);
  const shortYear = /\p{Script=Thai}/u.test(file.head) ? SHORT_YEAR_IN_THAI : SHORT_BUDDHIST_YEAR;
  for await (const { place, start, text } of blocksOf(file, (line) => stampedLine(line))) {
    if (!start) yield { place, reason: "title or header" };
    else if (isChat && !start.speaker) yield { place, reason: "notice" };
    else
      yield {
        place,
        speaker: start.speaker,
        at: isChat ? start.at.replace(shortYear, "25$&") : start.at,
        ...wordsOf(text),
      };
  }
}

function isLog({ file, options }: Reading): boolean {
  const lines = openingLines(file);
  const stampedLine = stampReaderFor(lines);
  const stamps = lines.map((line) => stampedLine(line));
  const first = stamps.findIndex(Boolean);
  const count = stamps.filter(Boolean).length;
  // Under a header, stamps are the first column of a table.
  if (first > 0 && (findHeader(lines.slice(0, first).join("\n"), options.fields)?.known ?? 0) >= 2) return false;
  // It may have a line of title. With more above its first stamp, it is something else that quotes a log.
  return first === 0 || (first === 1 && count > 1) || (first > 0 && first < 5 && count > lines.length / 2);
}

export const whatsApp: TextFormat = {
  name: "whatsapp",
  folder: { marker: /^_chat\.txt$/, chats: /^(_chat|.*WhatsApp.*)\.txt$/ },
  matches: isLog,
  read: ({ file }) => readWhatsApp(file),
};
