import { isUtf8 } from "node:buffer";
import { isObject } from "../../core/fields.js";
import type { Said, SkipReason } from "../draft.js";
import type { JsonFormat, Reading, RecordReader } from "../format.js";
import { messageReader } from "../json/conversation.js";

type Message = Record<string, unknown>;

const MEDIA = ["photos", "videos", "audio_files", "files", "gifs", "sticker", "share", "media"];
const SENT_ATTACHMENT = /^(.{1,80} )?sent (an attachment|a (photo|link|live location))\.$/;
/** The app's own sentences. Only some have a field that marks them. */
const NOTICE =
  /^(Liked a message|(.{1,80} r|R)eacted \S{1,20} to your message ?|This poll is no longer available\.|.{1,80}'s poll has multiple updates\.|You are now connected on Messenger\.?|You can now (message and call|call) each other.*)$/;
const DONE_BY_SENDER =
  /^ (named the group|changed the (group photo|theme|chat theme)|set (the|your|his|her|their) (own )?(nickname|emoji|quick reaction)|left the group|started (an audio|a video) (call|chat)|missed (your|a) (call|video chat)|pinned a message|created (the group|a poll)|voted for ")/;

/** Meta writes each byte of UTF-8 as a character of its own. Text that is sound already is left alone. */
function mended(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(mended);
  if (isObject(value)) return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, mended(field)]));
  if (typeof value !== "string" || /[\u0100-\uffff]/.test(value)) return value;
  const bytes = Buffer.from(value, "latin1");
  return isUtf8(bytes) ? bytes.toString() : value;
}

function whyUnspoken(message: Message): SkipReason | undefined {
  const text = String(message.content ?? message.text ?? "");
  const sender = String(message.sender_name ?? message.senderName);
  if (message.is_unsent || message.isUnsent) return "deleted message";
  if ("call_duration" in message || "users" in message || /^(Call|Subscribe|Unsubscribe)$/.test(String(message.type)))
    return "notice";
  if (NOTICE.test(text) || (text.startsWith(sender) && DONE_BY_SENDER.test(text.slice(sender.length)))) return "notice";
  if (
    SENT_ATTACHMENT.test(text) &&
    (text.startsWith(sender.split(" ")[0] ?? "") || MEDIA.some((key) => key in message))
  )
    return "attachment";
  if (text) return undefined;
  return MEDIA.some((key) => key in message) ? "attachment" : "no text";
}

/** Encrypted chats are exported apart, with other names for the fields. */
const isMessage = (record: Message) =>
  ("sender_name" in record && "timestamp_ms" in record) || ("senderName" in record && "isUnsent" in record);

function open({ options, inArchive }: Reading): RecordReader {
  const readMessage = messageReader(options);
  const turns: Said[] = [];
  return {
    read(leaf) {
      const { value } = leaf;
      if (!isObject(value) || !isMessage(value)) return undefined;
      const message = mended(value) as Message;
      const reason = whyUnspoken(message);
      if (reason) return [{ place: leaf.place, reason }];
      const thread = leaf.parent?.thread_path ?? leaf.parent?.threadName;
      const chat = inArchive && typeof thread === "string" ? `messenger-${thread.split("/").at(-1)}` : undefined;
      turns.push({ ...readMessage(message, leaf), chat, idFrom: readMessage(value, leaf) });
      return [];
    },
    // The newest is listed first.
    finish: () => (Number(turns[0]?.at) > Number(turns.at(-1)?.at) ? turns.reverse() : turns),
  };
}

const THREAD = /^(your_\w+_activity\/)?messages\/[^/]+\/[^/]+\/message_\d+\.json$/;

/** A chat of Facebook Messenger or Instagram, from "Download your information". */
export const messenger: JsonFormat = { name: "messenger", folder: { marker: THREAD, chats: THREAD }, open };
