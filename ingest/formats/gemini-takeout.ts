import { isObject } from "../../core/fields.js";
import { contentId } from "../../core/turn.js";
import type { Draft } from "../draft.js";
import type { JsonFormat, RecordReader } from "../format.js";
import { joinedText, objectsIn } from "../json/records.js";
import { textOfHtml } from "../text/html.js";

interface Activity {
  place: string;
  title: string;
  time: string;
  reply: string;
  session?: string;
}

const PROMPTED = /^(Prompted|Branched|Live Prompt):?\s/;
const CANVAS = /^Created Gemini Canvas\b/;
const CONVERSATION = /gemini\.google\.com\/(?:u\/\d+\/)?app\/(?:c\/)?([\w-]+)/;

/** A title is the prompt after a label in the account's language. The label is what the answered titles all begin with. */
function labelOf(activities: readonly Activity[]): string | undefined {
  const titles = activities.filter(({ reply, title }) => reply && !CANVAS.test(title)).map(({ title }) => title);
  if (titles.some((title) => PROMPTED.test(title))) return undefined;
  const shared = (pattern: RegExp) => {
    const label = pattern.exec(titles[0] ?? "")?.[0];
    return label && titles.every((title) => title.startsWith(label)) ? label : undefined;
  };
  return shared(/^[^:：\n]{2,30}[:：]\s?/) ?? (new Set(titles).size > 1 ? shared(/^\S{2,20}\s/) : undefined);
}

function* turnsOf({ place, title, time, reply, session }: Activity, ownLabel?: string): Iterable<Draft> {
  const label = PROMPTED.exec(title)?.[0] ?? (ownLabel && title.startsWith(ownLabel) ? ownLabel : undefined);
  if (!label && !reply) return yield { place, reason: "notice" };
  const turn = (role: string, text: string): Draft => ({
    place,
    role,
    text,
    at: time,
    id: `gemini-${contentId(time, title, role)}`,
    ...(session ? { session } : { chat: "gemini" }),
  });
  if (!CANVAS.test(title)) yield turn("user", title.slice(label?.length ?? 0));
  if (reply) yield turn("assistant", reply);
}

function open(): RecordReader {
  const activities: Activity[] = [];
  return {
    read({ value, place }) {
      if (!isObject(value) || !("header" in value || "safeHtmlItem" in value) || "text" in value) return undefined;
      const { header, products, titleUrl, time, safeHtmlItem, details, subtitles } = value;
      const title = typeof value.title === "string" ? value.title.trimStart() : "";
      if (typeof time !== "string") return undefined;
      if (!safeHtmlItem && !/Gemini|Bard/.test(JSON.stringify([header, products]))) return undefined;
      const html = joinedText(objectsIn(safeHtmlItem).map(({ html }) => html));
      const reply =
        textOfHtml(html) || (CANVAS.test(title) ? joinedText(objectsIn(subtitles).map(({ name }) => name)) : "");
      const session = CONVERSATION.exec(JSON.stringify([titleUrl, details]))?.[1];
      activities.push({ place, title, time, reply, session });
      return [];
    },
    finish() {
      const label = labelOf(activities);
      // The newest is listed first.
      const inOrder = activities.reverse().sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
      return inOrder.flatMap((activity) => [...turnsOf(activity, label)]);
    },
  };
}

/** The files that were uploaded to Gemini lie beside the log. */
const LOG = /^(Takeout\/[^/]+\/)?[^/]*Gemini[^/]*\/My ?Activity\.json$/;

/** Google Takeout's "My Activity" for Gemini Apps, which has one record for a prompt and its reply. */
export const geminiTakeout: JsonFormat = { name: "gemini-takeout", folder: { marker: LOG, chats: LOG }, open };
