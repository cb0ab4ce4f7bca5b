import { z } from "zod";
import { parse } from "../../core/errors.js";
import type { Draft } from "../draft.js";
import type { JsonFormat, Members } from "../format.js";
import { eachRecord } from "../json/records.js";

const name = z.string().nullish();
const Profile = z.object({ real_name: name, display_name: name, name });
const User = Profile.extend({ id: z.string(), profile: Profile.nullish() });
const Message = z.object({
  ts: z.union([z.string(), z.number()]),
  thread_ts: z.union([z.string(), z.number()]).nullish(),
  subtype: name,
  text: name,
  user: name,
  username: name,
  user_profile: Profile.nullish(),
  bot_profile: Profile.nullish(),
  files: z.array(z.unknown()).nullish(),
});

const SPOKEN = /^(bot_message|me_message|thread_broadcast|reply_broadcast|file_share|file_comment)$/;
const ENTITIES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">" };

const nameOf = (profile?: z.infer<typeof Profile> | null) =>
  profile?.real_name || profile?.display_name || profile?.name || undefined;

/** One entry of `users.json`. */
export function readMember(value: unknown, place: string): [id: string, name: string] {
  const user = parse(User, value, place);
  return [user.id, user.real_name || nameOf(user.profile) || user.name || user.id];
}

/** Writes out mentions and links, which Slack stores as `<@U01>`, `<#C01|general>` and `<https://…|label>`. */
function plainText(text: string, members: Members): string {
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

const isSlack = (message: Record<string, unknown>): boolean =>
  message.type === "message" && /^\d{9,10}\.\d+$/.test(String(message.ts));

/** One message of a Slack export, which keeps a folder for each channel and in it a file for each day. */
function readMessage(value: unknown, path: string, members: Members, place: string): Draft {
  const { ts, thread_ts, subtype, text, user, username, user_profile, bot_profile, files } = parse(
    Message,
    value,
    place,
  );
  if (subtype && !SPOKEN.test(subtype))
    return { place, reason: subtype === "tombstone" ? "deleted message" : "notice" };
  if (!text && files?.length) return { place, reason: "attachment" };
  const channel = /([^/]+)\/\d{4}-\d\d-\d\d\.json$/.exec(path)?.[1];
  const chat = channel ? `slack-${channel}` : "slack";
  return {
    place,
    text: plainText(text ?? "", members),
    speaker: members.get(user ?? "") ?? nameOf(user_profile) ?? username ?? nameOf(bot_profile) ?? user,
    at: ts,
    id: `${chat}-${ts}`,
    ...(thread_ts ? { session: `${chat}-${thread_ts}` } : { chat }),
    metadata: { chat: channel },
  };
}

export const slack: JsonFormat = {
  name: "slack",
  folder: { marker: /^channels\.json$/, chats: /^[^/]+\/\d{4}-\d\d-\d\d\.json$/ },
  open: eachRecord(isSlack, ({ value, place }, { file, members }) => [readMessage(value, file.path, members, place)]),
};
