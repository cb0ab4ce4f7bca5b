import { z } from "zod";
import { parse } from "../../core/errors.js";
import { isObject } from "../../core/fields.js";
import { textOfContent } from "../../core/message.js";
import { contentId } from "../../core/turn.js";
import type { Draft } from "../draft.js";
import { turnTest } from "../fields.js";
import type { JsonFormat } from "../format.js";
import { eachRecord, loose, looseText } from "../json/records.js";
import { liveThread } from "../json/threads.js";
import { canvasText, researchReport } from "./chatgpt-documents.js";

const Message = z.object({
  author: loose(z.object({ role: looseText })),
  create_time: loose(z.number()),
  recipient: looseText,
  content: loose(
    z.object({ content_type: looseText, parts: loose(z.array(z.unknown())), text: z.unknown().optional() }),
  ),
  metadata: loose(
    z.object({ is_visually_hidden_from_conversation: loose(z.boolean()), chatgpt_sdk: z.unknown().optional() }),
  ),
});

const Conversation = z.object({
  id: z.string().nullish(),
  conversation_id: z.string().nullish(),
  title: looseText,
  create_time: z.number().nullish(),
  current_node: z.string().nullish(),
  mapping: z.record(z.string(), z.object({ parent: looseText, message: loose(Message) }).catch({})),
});

const HIDDEN = /^(thoughts|reasoning_recap|(user|model)_editable_context)$/;
/** What the app draws as a link or a widget: a kind and its arguments, between private-use characters. */
const MARK = /\uE200(\w+)\uE202([^\uE200\uE201]*)\uE201/g;
/** Earlier citations: 【3†source】, 【12†L4-L9】 and :contentReference[oaicite:0]{index=0}. */
const OLD_CITATION =
  /【[\w:]{1,40}†[^【】\n]{0,200}】|(?:&#8203;`*)?【oaicite:\d+】(?:`*&#8203;)?|:contentReference\[oaicite:\d+\]\{index=\d+\}/g;
/** An entity is `["city","Porto",…]`, or its bare name. */
const ENTITY_NAME = /^\[\s*"[^"]*"\s*,\s*"((?:[^"\\]|\\.)*)"/;

/** The words that the user saw in a mark's place. Citations and widgets have none. */
function wordsOf(_mark: string, kind: string, body: string): string {
  const [first = ""] = body.split("\uE202");
  if (kind === "entity") return ENTITY_NAME.exec(first)?.[1]?.replace(/\\(["\\/])/g, "$1") ?? first;
  return kind === "url" || kind === "link_title" ? first : "";
}

const withoutMarks = (text: string) => text.replace(MARK, wordsOf).replace(OLD_CITATION, "");

/** One conversation of a ChatGPT export: a tree, which branches wherever a message was edited or regenerated. */
function* readConversation(value: unknown, where: string): Iterable<Draft> {
  const conversation = parse(Conversation, value, where);
  const { title, mapping, current_node, create_time } = conversation;
  const session = conversation.conversation_id ?? conversation.id ?? contentId(title, create_time);
  const nodes = new Map(
    Object.entries(mapping).map(([id, node]) => [id, { ...node, time: node.message?.create_time ?? 0 }]),
  );
  const reports = new Set([""]);
  let at = create_time;

  for (const id of liveThread(nodes, current_node)) {
    const message = nodes.get(id)?.message;
    nodes.delete(id);
    if (!message) continue;
    const { author, content, recipient, metadata } = message;
    const place = `${where}, message ${id}`;
    at = message.create_time || at;
    const turn = (role: string | undefined, text: unknown, ...key: string[]): Draft => ({
      place,
      text,
      role,
      at,
      // A conversation that was branched from another repeats its message ids.
      id: `chatgpt-${contentId(session, ...key)}`,
      session,
      metadata: title ? { title } : undefined,
    });
    const parts = content?.parts ?? [content?.text];
    const canvas = canvasText(recipient, textOfContent(parts));
    const report = researchReport(metadata?.chatgpt_sdk, textOfContent(parts));
    if (canvas) yield turn("assistant", withoutMarks(canvas), id);
    else if (metadata?.is_visually_hidden_from_conversation || HIDDEN.test(content?.content_type ?? "")) {
      yield { place, reason: "hidden message or reasoning" };
    } else {
      const clean = (part: string) => (author?.role === "user" ? part.replace(MARK, wordsOf) : withoutMarks(part));
      const role = (recipient ?? "all") === "all" ? author?.role : "tool";
      yield turn(
        role,
        parts.map((part) => (typeof part === "string" ? clean(part) : part)),
        id,
      );
    }
    // Several messages may carry the widget that shows one report.
    if (!reports.has(report)) yield turn("assistant", withoutMarks(report), id, "report");
    reports.add(report);
  }
  for (const [id, { message }] of nodes) {
    if (message) yield { place: `${where}, message ${id}`, reason: "edited or regenerated" };
  }
}

const CONVERSATIONS = /^conversations([-_]\d+)?\.json$/;

export const chatGpt: JsonFormat = {
  name: "chatgpt",
  folder: { marker: CONVERSATIONS, chats: CONVERSATIONS },
  open: eachRecord(
    (record, { options }) => isObject(record.mapping) && !turnTest(options.fields)(record),
    ({ value, place }) => readConversation(value, place),
  ),
};
