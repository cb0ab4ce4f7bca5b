import { isObject } from "../../core/fields.js";
import type { Members } from "../format.js";
import { joinedText, objectsIn, rowsOf } from "../json/records.js";

type Fields = Record<string, unknown>;

const ENTITIES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">" };

/** Writes out mentions and links, which Slack stores as `<@U01>`, `<#C01|general>` and `<https://…|label>`. */
export function plainText(text: string, members: Members): string {
  return text
    .replace(/<((?:[@#!]|[a-z][a-z\d+.-]{0,20}:)[^<>|]+)(?:\|([^<>]*))?>/g, (_, target: string, label?: string) => {
      const rest = target.slice(1);
      if (target.startsWith("@")) return `@${members.get(rest) ?? label ?? rest}`;
      if (target.startsWith("#")) return `#${label || rest}`;
      if (target.startsWith("!")) return label ?? `@${rest}`;
      return !label ? target : target.endsWith(label) ? label : `${label} (${target})`;
    })
    .replace(/&(amp|lt|gt);/g, (entity) => ENTITIES[entity] ?? entity);
}

function textOfBlock({ type, text, fields, elements, user_id, url }: Fields): string {
  if (type === "actions" || type === "button") return "";
  if (type === "user") return `<@${user_id}>`;
  if (typeof text === "string") return text;
  if (type === "link") return String(url ?? "");
  const parts = objectsIn([text, ...objectsIn(fields), ...objectsIn(elements)]).map(textOfBlock);
  // The elements of these are runs of one paragraph.
  return /^rich_text_(section|quote|preformatted)$/.test(String(type)) ? parts.join("") : joinedText(parts);
}

export const textOfBlocks = (blocks: unknown): string => joinedText(objectsIn(blocks).map(textOfBlock));

/** `fallback` repeats the rest for clients that cannot draw it. */
export function textOfAttachment({ pretext, title, text, fields, blocks, message_blocks, fallback }: Fields): string {
  const shared = objectsIn(message_blocks).map(({ message }) => isObject(message) && textOfBlocks(message.blocks));
  return (
    joinedText([pretext, title, text || joinedText([textOfBlocks(blocks), ...shared]), ...rowsOf(fields, "title")]) ||
    joinedText([fallback])
  );
}
