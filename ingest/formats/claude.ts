import { z } from "zod";
import { parse } from "../../core/errors.js";
import { contentId } from "../../core/turn.js";
import type { Draft } from "../draft.js";
import type { JsonFormat } from "../format.js";
import { eachRecord } from "../json/records.js";

const Conversation = z.object({
  uuid: z.string().nullish(),
  name: z.string().nullish(),
  created_at: z.string().nullish(),
  chat_messages: z.array(
    z.object({
      uuid: z.string().nullish(),
      sender: z.string(),
      created_at: z.string().nullish(),
      text: z.string().nullish(),
      content: z.array(z.unknown()).nullish(),
      attachments: z.array(z.unknown()).nullish(),
      files: z.array(z.unknown()).nullish(),
    }),
  ),
});

/** One conversation of a Claude export. */
function* readConversation(value: unknown, where: string): Iterable<Draft> {
  const { uuid: given, name, created_at, chat_messages } = parse(Conversation, value, where);
  const session = given ?? contentId(name, created_at);
  let at = created_at;
  for (const [index, message] of chat_messages.entries()) {
    const place = `${where}, message ${index + 1}`;
    at = message.created_at ?? at;
    yield {
      place,
      // `text` runs thinking and tool placeholders together with the reply, so the blocks come first.
      text: message.content?.length ? message.content : message.text,
      role: message.sender,
      at,
      id: `claude-${contentId(session, message.uuid ?? index)}`,
      session,
      metadata: name ? { title: name } : undefined,
    };
    // `attachments` lists the uploads whose text was extracted. `files` lists images, and may repeat the others.
    for (const _ of message.attachments?.length ? message.attachments : (message.files ?? []))
      yield { place, reason: "attachment" };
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
