import { z } from "zod";
import { parse } from "../../core/errors.js";
import { isObject } from "../../core/fields.js";
import { contentId } from "../../core/turn.js";
import type { Draft } from "../draft.js";
import { turnTest } from "../fields.js";
import type { JsonFormat } from "../format.js";
import { eachRecord } from "../json/records.js";

const Message = z.object({
  author: z.object({ role: z.string() }),
  create_time: z.number().nullish(),
  recipient: z.string().nullish(),
  content: z
    .object({ content_type: z.string().nullish(), parts: z.array(z.unknown()).nullish(), text: z.unknown().optional() })
    .nullish(),
  metadata: z.object({ is_visually_hidden_from_conversation: z.boolean().nullish() }).nullish(),
});

const Conversation = z.object({
  id: z.string().nullish(),
  conversation_id: z.string().nullish(),
  title: z.string().nullish(),
  create_time: z.number().nullish(),
  current_node: z.string().nullish(),
  mapping: z.record(z.string(), z.object({ parent: z.string().nullish(), message: Message.nullish() })),
});
type Nodes = Map<string, z.infer<typeof Conversation>["mapping"][string]>;

const HIDDEN = /^(thoughts|reasoning_recap|(user|model)_editable_context)$/;
/** What the app draws as a link or a widget: a kind and its arguments, between private-use characters. */
const MARK = /\uE200(\w+)\uE202([^\uE200\uE201]*)\uE201/g;
/** An entity is `["city","Porto",…]`, or its bare name. */
const ENTITY_NAME = /^\[\s*"[^"]*"\s*,\s*"((?:[^"\\]|\\.)*)"/;

/** The words that the user saw in a mark's place. Citations and widgets have none. */
function wordsOf(_mark: string, kind: string, body: string): string {
  const [first = ""] = body.split("\uE202");
  if (kind === "entity") return ENTITY_NAME.exec(first)?.[1]?.replace(/\\(["\\/])/g, "$1") ?? first;
  return kind === "url" || kind === "link_title" ? first : "";
}

/** The thread that the user last saw, first message first. Without `current` it ends at the newest leaf. */
function liveThread(nodes: Nodes, current?: string | null): string[] {
  const parents = new Set([...nodes.values()].map(({ parent }) => parent));
  const timeOf = (id: string) => nodes.get(id)?.message?.create_time ?? 0;
  const leaves = [...nodes.keys()].filter((id) => !parents.has(id));
  let id: string | null | undefined =
    current && nodes.has(current) ? current : leaves.sort((a, b) => timeOf(a) - timeOf(b)).at(-1);
  const thread = new Set<string>();
  for (; id && nodes.has(id) && !thread.has(id); id = nodes.get(id)?.parent) thread.add(id);
  return [...thread].reverse();
}

/** One conversation of a ChatGPT export: a tree, which branches wherever a message was edited or regenerated. */
function* readConversation(value: unknown, where: string): Iterable<Draft> {
  const conversation = parse(Conversation, value, where);
  const { title, mapping, current_node, create_time } = conversation;
  const session = conversation.conversation_id ?? conversation.id ?? contentId(title, create_time);
  const nodes: Nodes = new Map(Object.entries(mapping));
  let at = create_time;

  for (const id of liveThread(nodes, current_node)) {
    const message = nodes.get(id)?.message;
    nodes.delete(id);
    if (!message) continue;
    const { author, content, recipient, metadata } = message;
    const place = `${where}, message ${id}`;
    at = message.create_time || at;
    if (metadata?.is_visually_hidden_from_conversation || HIDDEN.test(content?.content_type ?? "")) {
      yield { place, reason: "hidden message or reasoning" };
      continue;
    }
    const parts = content?.parts ?? [content?.text];
    yield {
      place,
      text: parts.map((part) => (typeof part === "string" ? part.replace(MARK, wordsOf) : part)),
      role: (recipient ?? "all") === "all" ? author.role : "tool",
      at,
      // A conversation that was branched from another repeats its message ids.
      id: `chatgpt-${contentId(session, id)}`,
      session,
      metadata: title ? { title } : undefined,
    };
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
