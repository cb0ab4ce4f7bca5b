import { isObject } from "../../core/fields.js";
import { type Draft, UNKNOWN_AUTHOR } from "../draft.js";
import type { JsonFormat, Reading, RecordReader } from "../format.js";
import { messageReader } from "../json/conversation.js";
import { joinedText, objectsIn, rowsOf } from "../json/records.js";
import type { Leaf } from "../json/walk.js";

type Message = Record<string, unknown>;

/** Messages, replies and bots' answers to commands, by DiscordChatExporter's names and by the API's numbers. */
const SPOKEN = /^(Default|Reply|\w+Command|0|19|20|23)$/;

const isChatMessage = (record: Message, parent?: Message) =>
  isObject(record.author) &&
  "type" in record &&
  "timestamp" in record &&
  ("embeds" in record || isObject(parent?.guild));

/** An account's own data package holds only what its owner sent. */
const isOwnMessage = (record: Message) => ["ID", "Timestamp", "Contents", "Attachments"].every((key) => key in record);

const textOfEmbeds = (embeds: unknown) =>
  joinedText(
    objectsIn(embeds).flatMap(({ title, description, fields }) => [title, description, ...rowsOf(fields, "name")]),
  );

function open({ file, options, inArchive }: Reading): RecordReader {
  const readMessage = messageReader(options);
  const chatOf = (channel: unknown) => (inArchive && channel ? `discord-${channel}` : undefined);

  function* readChatMessage(message: Message, leaf: Omit<Leaf, "value">): Iterable<Draft> {
    const { place, parent } = leaf;
    if (!SPOKEN.test(String(message.type))) return yield { place, reason: "notice" };
    const said = { ...readMessage(message, leaf), chat: chatOf(isObject(parent?.channel) && parent.channel.id) };
    // Beside text, an embed is the preview of a link. Alone, it is a bot's message.
    const text = said.text || textOfEmbeds(message.embeds);
    const forward = isObject(message.forwardedMessage) ? message.forwardedMessage : undefined;
    if (text) yield { ...said, text };
    else if (!forward?.content) yield { place, reason: "attachment" };
    if (!forward?.content) return;
    const metadata = { forwardedBy: said.speaker };
    yield {
      ...said,
      at: forward.timestamp ?? said.at,
      chat: undefined,
      text: forward.content,
      speaker: UNKNOWN_AUTHOR,
      id: `${said.id}-forward`,
      metadata,
    };
  }

  return {
    read(leaf) {
      const { value } = leaf;
      if (!isObject(value)) return undefined;
      if (isChatMessage(value, leaf.parent)) return readChatMessage(value, leaf);
      if (!isOwnMessage(value)) return undefined;
      if (!value.Contents) return [{ place: leaf.place, reason: "attachment" }];
      // An id that is written as a number is too large for JSON to be read exactly.
      const said = readMessage({ ...value, ID: typeof value.ID === "string" ? value.ID : undefined }, leaf);
      // Its times are in UTC, and do not say so.
      const at = /^[\d-]{10} [\d:.]+$/.test(String(said.at)) ? `${said.at}Z` : said.at;
      return [{ ...said, at, speaker: "Me", chat: chatOf(file.path.split("/").at(-2)) }];
    },
  };
}

export const discord: JsonFormat = {
  name: "discord",
  folder: { marker: /^messages\/c?\d+\/channel\.json$/i, chats: /^messages\/c?\d+\/messages\.(json|csv)$/i },
  open,
};
