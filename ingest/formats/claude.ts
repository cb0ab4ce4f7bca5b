import { z } from "zod";
import { parse } from "../../core/errors.js";
import { contentId } from "../../core/turn.js";
import type { Draft } from "../draft.js";
import type { JsonFormat } from "../format.js";
import { eachRecord, loose, looseText, objectsIn } from "../json/records.js";
import { type Branching, liveThread } from "../json/threads.js";

const Message = z.object({
  uuid: looseText,
  parent_message_uuid: looseText,
  sender: looseText,
  created_at: looseText,
  text: looseText,
  content: z.unknown().optional(),
  attachments: loose(z.array(z.unknown())),
  files: loose(z.array(z.unknown())),
});
const Conversation = z.object({
  uuid: looseText,
  name: looseText,
  created_at: looseText,
  current_leaf_message_uuid: looseText,
  chat_messages: z.array(Message.catch({})),
});

const ROOT = "00000000-0000-4000-8000-000000000000";
/** A long paste becomes an attachment, which has no name or one of these. */
const PASTE = /^(paste(d[ _-]?(text|content))?([ _-]?\d+)?(\.txt)?)?$/i;

/** The ids of the messages that an edit or a retry left behind. Exports that name no parents cannot show them. */
function abandoned({
  chat_messages,
  current_leaf_message_uuid,
}: z.infer<typeof Conversation>): Set<string | undefined> {
  const ids = new Set(chat_messages.map(({ uuid }) => uuid));
  if (ids.has(undefined) || !chat_messages.some(({ parent_message_uuid }) => ids.has(parent_message_uuid)))
    return new Set();
  const nodes = new Map<string, Branching>();
  for (const [index, { uuid = "", parent_message_uuid: given, created_at }] of chat_messages.entries()) {
    // A message whose parent is missing follows the one before it, so that the gap loses nothing.
    const parent = given === ROOT || ids.has(given) ? given : chat_messages[index - 1]?.uuid;
    nodes.set(uuid, { parent, time: Date.parse(created_at ?? "") || (nodes.get(parent ?? "")?.time ?? 0) });
  }
  const live = liveThread(nodes, current_leaf_message_uuid);
  for (const id of live) ids.delete(id);
  return live.length > 0 ? ids : new Set();
}

/** One conversation of a Claude export. */
function* readConversation(value: unknown, where: string): Iterable<Draft> {
  const conversation = parse(Conversation, value, where);
  const { uuid: given, name, created_at, chat_messages } = conversation;
  const session = given ?? contentId(name, created_at);
  const left = abandoned(conversation);
  let at = created_at;
  for (const [index, message] of chat_messages.entries()) {
    const place = `${where}, message ${index + 1}`;
    at = message.created_at ?? at;
    if (left.has(message.uuid)) {
      yield { place, reason: "edited or regenerated" };
      continue;
    }
    const turn = (text: unknown, ...part: number[]): Draft => ({
      place,
      text,
      role: message.sender,
      at,
      id: `claude-${contentId(session, message.uuid ?? index, ...part)}`,
      session,
      metadata: name ? { title: name } : undefined,
    });
    // `text` runs thinking and tool placeholders together with the reply, so the blocks come first.
    yield turn([message.content ?? []].flat().length > 0 ? message.content : message.text);
    // `attachments` lists the uploads whose text was extracted. `files` lists images, and may repeat the others.
    for (const [part, file] of objectsIn(message.attachments?.length ? message.attachments : message.files).entries()) {
      const isPasted = file.extracted_content && PASTE.test(String(file.file_name ?? ""));
      yield isPasted ? turn(file.extracted_content, part) : { place, reason: "attachment" };
    }
  }
}

/** Its folder is laid out as ChatGPT's is. */
export const claude: JsonFormat = {
  name: "claude",
  open: eachRecord(
    (record) => Array.isArray(record.chat_messages),
    ({ value, place }) => readConversation(value, place),
  ),
};
