import { readWritten } from "../../core/time/written.js";
import { type Draft, UNKNOWN_AUTHOR } from "../draft.js";
import type { Reading, TextFormat } from "../format.js";
import { blocksOf } from "../text/lines.js";

const BANNER = /^\s*={20,}\s*\n\s*Guild: .*\n\s*Channel: (.*)/;
const FOOTER = /(^|\n)={20,}\n+Exported [^\n]{1,20} message\(s\)\n+={20,}$/;
const HEADER = /^\[([^\]]{8,50})\] (\S.{0,79}?)(?: \(pinned\))?\s*$/;
const SECTION = /^\{(Attachments|Embed|Stickers|Reactions|Components|Forwarded Message)\}$/m;
/** The text format does not mark notices, which the exporter writes in these words. */
const NOTICE =
  /^(Joined the server|Pinned a message|Started a (call( that lasted [\d,]+ minutes?)?|thread)|Changed the channel (icon|name)|(Added|Removed) (a recipient|.{1,40} (to|from) the group)|Left the group)\.$|^Changed the channel name: .*$/;

function headerLine(line: string, previous: string) {
  const [, at, speaker] = (previous.trim() && !previous.startsWith("=") ? null : HEADER.exec(line)) ?? [];
  return at && readWritten(at) ? { at, speaker, text: "" } : undefined;
}

async function* read({ file }: Reading): AsyncIterable<Draft> {
  const channel = BANNER.exec(file.head)?.[1]?.trim();
  for await (const { place, start, text } of blocksOf(file, headerLine)) {
    if (!start) {
      yield { place, reason: "title or header" };
      continue;
    }
    const [own = "", ...sections] = text
      .replace(FOOTER, "")
      .split(SECTION)
      .map((piece) => piece.trim());
    const section = (name: string) =>
      sections.filter((_, index) => index % 2 === 1 && sections[index - 1] === name).join("\n");
    const [forward, sent = start.at] = section("Forwarded Message").split(/\n?^Originally sent: (?=.*$(?!\n))/m);
    const words =
      own ||
      section("Embed")
        .replace(/^https?:\S+$\n?/gm, "")
        .trim();
    const said = { place, at: start.at, chat: `discord-${channel ?? "chat"}` };
    if (NOTICE.test(own)) yield { place, reason: "notice" };
    else if (words) yield { ...said, speaker: start.speaker, text: words, metadata: { chat: channel } };
    else if (!forward) yield { place, reason: "attachment" };
    const metadata = { chat: channel, forwardedBy: start.speaker };
    if (forward) yield { place, at: sent, speaker: UNKNOWN_AUTHOR, text: forward, metadata };
  }
}

/** DiscordChatExporter's plain text: a banner, and then each message under a line with its time and author. */
export const discordText: TextFormat = { name: "discord", matches: ({ file }) => BANNER.test(file.head), read };
