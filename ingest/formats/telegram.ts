import { z } from "zod";
import { parse } from "../../core/errors.js";
import { type Draft, UNKNOWN_AUTHOR } from "../draft.js";
import type { JsonFormat } from "../format.js";
import { eachRecord, loose, looseText } from "../json/records.js";

const Label = z.union([z.string(), z.number()]);
const Chat = z.object({ id: Label.nullish(), name: z.string().nullish() });
const Message = z.object({
  id: loose(Label),
  type: looseText,
  /** On the exporting computer's clock. Newer exports add `date_unixtime`. */
  date: looseText,
  date_unixtime: Label.nullish(),
  from: z.string().nullish(),
  from_id: Label.nullish(),
  forwarded_from: z.string().nullish(),
  text: z.union([z.string(), z.array(z.union([z.string(), z.object({ text: looseText })]))]).nullish(),
});

const isTelegram = (message: Record<string, unknown>): boolean =>
  ["date_unixtime", "text_entities"].some((key) => key in message) ||
  ("date" in message && ("from_id" in message || "actor_id" in message) && "type" in message);

/** One message of Telegram Desktop's `result.json`, as https://core.telegram.org/import-export describes it. */
function readMessage(value: Record<string, unknown>, parent: unknown, place: string): Draft {
  const message = parse(Message, value, place);
  if ((message.type ?? "message") !== "message") return { place, reason: "notice" };
  const text = [message.text ?? []]
    .flat()
    .map((run) => (typeof run === "string" ? run : run.text))
    .join("");
  if (!text && ("photo" in value || "file" in value)) return { place, reason: "attachment" };
  const { id, name } = parse(Chat, parent ?? {}, place);
  const chat = `telegram-${id ?? name ?? "chat"}`;
  const sender = message.from ?? message.from_id;
  // A forward holds its first author's words. That name is null once the account is deleted.
  const speaker = message.forwarded_from === undefined ? sender : (message.forwarded_from ?? UNKNOWN_AUTHOR);
  const forwardedBy = speaker === sender ? undefined : (sender ?? undefined);
  return {
    place,
    text,
    speaker,
    at: message.date_unixtime ?? message.date,
    id: message.id === undefined ? undefined : `${chat}-${message.id}`,
    chat,
    metadata: { chat: name ?? undefined, forwardedFrom: message.forwarded_from ?? undefined, forwardedBy },
  };
}

export const telegram: JsonFormat = {
  name: "telegram",
  folder: { marker: /^result\.json$/, chats: /^result\.json$/ },
  open: eachRecord(isTelegram, ({ value, parent, place }) => [readMessage(value, parent, place)]),
};
