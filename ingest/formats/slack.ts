import { z } from "zod";
import { parse } from "../../core/errors.js";
import { type Draft, UNKNOWN_AUTHOR } from "../draft.js";
import type { JsonFormat, Members } from "../format.js";
import { eachRecord, loose, looseText, objectsIn } from "../json/records.js";
import { plainText, textOfAttachment, textOfBlocks } from "./slack-text.js";

const name = looseText;
const Profile = z.object({ real_name: name, display_name: name, name });
const User = Profile.extend({ id: z.string(), profile: Profile.nullish() });
const Message = z.object({
  ts: z.union([z.string(), z.number()]),
  thread_ts: z.union([z.string(), z.number()]).nullish(),
  subtype: name,
  text: name,
  user: name,
  username: name,
  user_profile: loose(Profile),
  bot_profile: loose(Profile),
  bot_id: name,
  files: loose(z.array(z.unknown())),
});

const NO_TEXT = "This content can't be displayed.";
const SPOKEN = /^(bot_message|me_message|thread_broadcast|reply_broadcast|file_share|file_comment)$/;

const nameOf = (profile?: z.infer<typeof Profile> | null) =>
  profile?.real_name || profile?.display_name || profile?.name || undefined;

/** One entry of `users.json`. */
export function readMember(value: unknown, place: string): [id: string, name: string] {
  const user = parse(User, value, place);
  return [user.id, user.real_name || nameOf(user.profile) || user.name || user.id];
}

const isTs = (ts: unknown) => /^\d{9,10}\.\d+$/.test(String(ts));
const isSlack = (message: Record<string, unknown>): boolean => message.type === "message" && isTs(message.ts);

/** One message of a Slack export, which keeps a folder for each channel and in it a file for each day. */
function* readMessage(value: Record<string, unknown>, path: string, members: Members, place: string): Iterable<Draft> {
  const { ts, thread_ts, subtype, text, user, username, user_profile, bot_profile, bot_id, files } = parse(
    Message,
    value,
    place,
  );
  if (subtype && !SPOKEN.test(subtype))
    return yield { place, reason: subtype === "tombstone" ? "deleted message" : "notice" };
  const channel = /([^/]+)\/\d{4}-\d\d-\d\d\.json$/.exec(path)?.[1];
  const chat = channel ? `slack-${channel}` : "slack";
  const speaker = members.get(user ?? "") ?? nameOf(user_profile) ?? username ?? nameOf(bot_profile) ?? user;
  const said = {
    place,
    speaker,
    at: ts,
    ...(thread_ts ? { session: `${chat}-${thread_ts}` } : { chat }),
    metadata: { chat: channel },
  };

  // `text` is only a stand-in for the blocks, and an app may give none.
  const own = text?.trim() && text !== NO_TEXT ? text : textOfBlocks(value.blocks);
  const attachments = objectsIn(value.attachments);
  if (own) yield { ...said, text: plainText(own, members), id: `${chat}-${ts}` };
  else if (attachments.length === 0) yield { place, reason: files?.length ? "attachment" : "no text" };

  for (const [index, attachment] of attachments.entries()) {
    const { is_share, is_msg_unfurl, author_id, author_name, from_url, original_url } = attachment;
    const part = { ...said, text: plainText(textOfAttachment(attachment), members), id: `${chat}-${ts}-${index + 1}` };
    if (is_share || is_msg_unfurl) {
      const author = members.get(String(author_id)) ?? author_name ?? UNKNOWN_AUTHOR;
      // It keeps the time at which it was first said, which would break up the channel's sittings.
      const first = isTs(attachment.ts) && {
        at: attachment.ts,
        chat: undefined,
        session: `${chat}-${thread_ts ?? ts}`,
      };
      yield { ...part, ...first, speaker: author, metadata: { chat: channel, forwardedBy: speaker } };
    }
    // The preview of a link is a page's text, which nobody here said.
    else if (!part.text || (own && (from_url || original_url))) yield { place, reason: "attachment" };
    else yield { ...part, speaker: speaker ?? bot_id };
  }
}

export const slack: JsonFormat = {
  name: "slack",
  folder: { marker: /^channels\.json$/, chats: /^[^/]+\/\d{4}-\d\d-\d\d\.json$/ },
  open: eachRecord(isSlack, ({ value, place }, { file, members }) => readMessage(value, file.path, members, place)),
};
