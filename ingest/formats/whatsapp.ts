import { readWritten } from "../../core/time/written.js";
import type { TextFile } from "../decode.js";
import type { Draft, SkipReason } from "../draft.js";
import type { TextFormat } from "../format.js";
import { blocksOf, openingLines } from "./lines.js";

const MARKS = /[\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;
const LEAD = "^[\\s\\u200e\\u200f]{0,8}";
const HEADERS = [
  // iPhone: "[02/03/2026, 18:00:00] Ana: …"
  `${LEAD}\\[([^\\]]{8,60})\\]:? ?`,
  // Android: "02/03/2026, 18:00 - Ana: …"
  `${LEAD}(.{8,50}?)\\s[-–]\\s`,
  // Other logs: "2026-03-02 18:00 Ana: …"
  `${LEAD}([\\d./-]{6,10}(?:,? |T)\\d\\d?:\\d\\d[\\d:.+Z-]{0,16}(?<!:)(?:\\s?[AaPp][Mm]\\b)?):?\\s+`,
].map((pattern) => new RegExp(pattern));

const CLOCK = /\p{Nd}(?::\p{Nd}{2}|\D{0,6}\s\d\d?\.\d\d)/u;
const YEAR = /(?<!\d)(19|20)\d\d(?!\d)/;
const NUMERIC_STAMP = /^[\s\u200e\u200f]*\d{1,4}[./-]\d\d?[./-]\d{1,4}\D{1,8}\d\d?[:.]\d\d.{0,10}$/;
const AUTHOR = /^([^:"“”]{1,80}?):(?:\s|$)/;

type StampReader = (line: string) => { at: string; speaker?: string; text: string } | undefined;

/** Every header with a time of day, then every header with a date alone. */
const STAMPS = [CLOCK, YEAR].flatMap((needed) =>
  HEADERS.map(
    (header): StampReader =>
      (line) => {
        const [whole, at] = header.exec(line) ?? [];
        if (!whole || !at || !needed.test(at)) return undefined;
        // An impossible date still starts a message, so that it is refused and not run into the one before.
        if (!NUMERIC_STAMP.test(at) && !readWritten(at)) return undefined;
        const rest = line.slice(whole.length);
        const [label = "", author] = AUTHOR.exec(rest) ?? [];
        // A tilde marks someone who is not in the address book.
        const speaker = author?.replace(MARKS, "").replace(/^\s*~/, "").replace(/\s+/g, " ").trim();
        return { at, speaker, text: rest.slice(label.length) };
      },
  ),
);

/** The one kind of header that a file uses: its first. Lines of another kind were pasted into a message. */
function stampReaderFor(lines: readonly string[]): StampReader {
  const first = lines.find((line) => STAMPS.some((read) => read(line))) ?? "";
  return STAMPS.find((read) => read(first)) ?? (() => undefined);
}

const ATTACHMENTS = [
  // Android, in any language: "<Media omitted>", "IMG-20260302-WA0001.jpg (file attached)"
  /^\u200e?<(?:\p{L}+(?: [\p{L}'-]+){1,3}|[^\p{ASCII}]{3,20})>$/mu,
  /^\u200e?.{1,200}\.\w{2,5} \(file attached\)$|^\u200e?[A-Z]{3}-\d{8}-WA\d+\.\w+ \(.{1,40}\)$/m,
  // iPhone: "<attached: 00000012-PHOTO.jpg>", "image omitted"
  /\u200e<[^<>\n]{1,300}>|^<attached: [^<>\n]{1,300}>/m,
  /(?:^|\u200e)(?:image|video|audio|sticker|GIF|document|Contact card) omitted$/m,
];
const EDITED = / ?\u200e?<This message was edited>$/;
const DELETED = /^\u200e?(This message was deleted|You deleted this message)\.?$/;

function wordsOf(body: string): { text: string } | { reason: SkipReason } {
  if (DELETED.test(body)) return { reason: "deleted message" };
  const whole = body.replace(EDITED, "");
  const caption = ATTACHMENTS.reduce((text, pattern) => text.replace(pattern, ""), whole).trim();
  if (caption !== whole && !caption.replace(MARKS, "")) return { reason: "attachment" };
  // An iPhone puts this mark before whatever the app wrote itself, in every language.
  return caption.startsWith("\u200e") ? { reason: "notice" } : { text: caption };
}

/** A WhatsApp export, or any log whose messages each begin with a date and time. */
async function* readWhatsApp(file: TextFile): AsyncIterable<Draft> {
  const lines = openingLines(file);
  const stampedLine = stampReaderFor(lines);
  // A log in which nobody is named is one person's journal. In a chat, a line without a name is the app's.
  const isChat = lines.some((line) => stampedLine(line)?.speaker);
  for await (const { place, start, text } of blocksOf(file, stampedLine)) {
    if (!start) yield { place, reason: "title or header" };
    else if (isChat && !start.speaker) yield { place, reason: "notice" };
    else yield { place, speaker: start.speaker, at: start.at, ...wordsOf(text) };
  }
}

function isLog(lines: string[]): boolean {
  const stamps = lines.map(stampReaderFor(lines));
  const first = stamps.findIndex(Boolean);
  const count = stamps.filter(Boolean).length;
  // It may have a line of title. With more above its first stamp, it is something else that quotes a log.
  return first === 0 || (first === 1 && count > 1) || (first > 0 && first < 5 && count > lines.length / 2);
}

export const whatsApp: TextFormat = {
  name: "whatsapp",
  folder: { marker: /^_chat\.txt$/, chats: /^(_chat|.*WhatsApp.*)\.txt$/ },
  matches: ({ file }) => isLog(openingLines(file)),
  read: ({ file }) => readWhatsApp(file),
};
