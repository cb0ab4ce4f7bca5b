import type { Draft, Said } from "../draft.js";
import type { Reading, TextFormat } from "../format.js";
import { blocksOf } from "../text/lines.js";

const STAMP = "[A-Z][a-z]{2} \\d\\d?, \\d{4} {1,2}\\d\\d?:\\d\\d:\\d\\d\\s[AP]M";
const HEADER = new RegExp(`^( *)(${STAMP})(?: (\\(Read by .*\\))| (.+))?\\s*$`);
const STAMPED_TEXT = new RegExp(`^${STAMP} `);
const OWN_SENDER = /^(Me|\+?\d[\d ()-]{3,20}|\S+@\S+)$/;
const EDIT = /^Edited [\w ,]{1,60} later: /m;
const TAPBACKS = /^Tapbacks:\n(?:.{1,300} (?:by|from) .+(?:\n|$))*/gm;
const ATTACHMENT =
  /^(?:(?:\w+ )?Sticker from .*|(?:~?\/|[A-Z]:\\)?(?:[^\n:]{0,200}[/\\])?attachments[/\\].{1,300}\.\w{2,25}|Attachment missing!)$\n?/gim;
const REMARK =
  /^(?:This message responded to an earlier message\.|Sent with (?:Confetti|Echo|Fireworks|Balloons|Heart|Lasers|Shooting Star|Sparkles|Spotlight|Slam|Loud|Gentle|Invisible Ink)|(?:Started|Stopped) sharing location!|.{1,40} unsent this message part.*!)$\n?/gm;
const DELETED = "This message was deleted from the conversation!";

function headerLine(line: string, previous: string) {
  const [, indent, at, , announcement] = HEADER.exec(line) ?? [];
  // Straight after its sender, a stamp with text is the first version of a message that was edited.
  if (!at || (announcement && previous.trim())) return undefined;
  return { at, isNested: indent !== "", isNotice: announcement !== undefined, text: "" };
}

function wordsOf(body: string): string {
  const latest = STAMPED_TEXT.test(body) ? (body.split(EDIT).at(-1) ?? "").replace(STAMPED_TEXT, "") : body;
  return latest.replace(TAPBACKS, "").replace(ATTACHMENT, "").replace(REMARK, "").replaceAll("\uFFFC", "").trim();
}

async function* read({ file }: Reading): AsyncIterable<Draft> {
  const chat = `imessage-${file.path
    .split("/")
    .at(-1)
    ?.replace(/\.txt$/, "")}`;
  /** A reply is shown under the message that it answers, and again in its own place. */
  const nested = new Map<string, Said>();
  for await (const { place, start, text: block } of blocksOf(file, headerLine)) {
    const [speaker, ...lines] = (start?.isNested ? block.replace(/^ {4}/gm, "") : block).split("\n");
    const text = wordsOf(lines.join("\n"));
    if (!start || start.isNotice) yield { place, reason: start ? "notice" : "title or header" };
    else if (lines[0] === DELETED) yield { place, reason: "deleted message" };
    else if (!text) yield { place, reason: "attachment" };
    else {
      const said = { place, speaker, text, at: start.at, chat };
      const key = JSON.stringify([start.at, speaker]);
      if (start.isNested) nested.set(key, said);
      else {
        nested.delete(key);
        yield said;
      }
    }
  }
  yield* nested.values();
}

/** A diary can have such stamps too, so some message must have a receipt or a sender that only this format writes. */
function matches({ file }: Reading): boolean {
  const lines = file.head.trimStart().split("\n", 400);
  const isMessage = (line: string, index: number) => {
    const [header, , , receipt] = HEADER.exec(line) ?? [];
    return header !== undefined && (receipt !== undefined || OWN_SENDER.test(lines[index + 1]?.trim() ?? ""));
  };
  const senders = lines.filter((_, index) => HEADER.test(lines[index - 1] ?? "") && lines[index + 1]?.trim());
  const stamps = lines.filter((line) => HEADER.test(line)).length;
  const areNames =
    senders.length === stamps && senders.every((sender) => /^ *(\p{Lu}[\p{L}'-]* ?){1,3}$/u.test(sender));
  return HEADER.test(lines[0] ?? "") && (lines.some(isMessage) || (areNames && new Set(senders).size < senders.length));
}

/** The text that imessage-exporter writes: a line with the time, a line with the sender, and the message. */
export const iMessageText: TextFormat = { name: "imessage", matches, read };
