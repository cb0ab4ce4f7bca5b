import { z } from "zod";
import { parse } from "./errors.js";
import { isObject } from "./fields.js";

type Fields = Record<string, unknown>;

const TEXT_PART = /^(text|input_text|output_text)$/;
/** What marks a lone object as a part or a list of parts. Gemini's and Bedrock's parts have no `type`. */
const PART_KEY = /^(type|text|parts|image|document|(inline|file)_?data|function_?(call|response)|tool(use|result))$/i;

const NOT_CONTENT = "must be text, a part or a list of parts.";
const Content = z.union(
  [
    z.string(),
    z.array(z.unknown()),
    z.looseObject({}).refine((part) => Object.keys(part).some((key) => PART_KEY.test(key)), NOT_CONTENT),
  ],
  NOT_CONTENT,
);
const MessageFields = z.looseObject({
  role: z.string().optional(),
  type: z.string().optional(),
  name: z.string().nullish(),
  content: Content.nullish(),
});

const SPEAKERS = new Map([
  ["human", "user"],
  ["ai", "assistant"],
]);
/** Prompts and tool output are not memories: stored, they crowd out what people said. */
const UNSPOKEN_ROLES = new Set(["system", "developer", "tool", "function", "remove"]);
/** The Responses API lists tool traffic and reasoning beside messages, as items with a type and no role. */
const MACHINE_ITEM = /_call(_output|_result)?$|^(reasoning|item_reference|compaction|mcp_\w+|tool_\w+)$/;
const INSTEAD_OF_CONTENT = ["parts", "tool_calls", "function_call", "toolInvocations", "refusal"];

function textOfPart(part: unknown): string[] {
  if (typeof part === "string") return [part];
  if (!isObject(part) || part.thought === true) return [];
  if (!TEXT_PART.test(String(part.type ?? "text"))) return [];
  // The Assistants API wraps a part's text, and some libraries call it `content`.
  const text = isObject(part.text) ? part.text.value : (part.text ?? (part.type && part.content));
  return typeof text === "string" ? [text] : [];
}

/** The words in a message's content: text, a part, a list of parts, or `{ parts }`. Thoughts and tool parts have none. */
export function textOfContent(content: unknown): string {
  if (typeof content === "string") return content;
  if (!isObject(content) || !Array.isArray(content.parts)) return [content].flat().flatMap(textOfPart).join("\n");
  return content.parts.flatMap(textOfPart).join("\n") || textOfContent(content.content ?? content.text);
}

export const isMachineItem = ({ type, role }: Fields): boolean =>
  role === undefined && typeof type === "string" && MACHINE_ITEM.test(type);

/** Opens the envelopes that LangChain and agents' logs put around a message. */
export function unwrapMessage(object: Fields): Fields {
  const { lc, id, kwargs } = object;
  if (lc && Array.isArray(id) && isObject(kwargs)) {
    return {
      type: String(id.at(-1))
        .replace(/Message(Chunk)?$/, "")
        .toLowerCase(),
      ...kwargs,
    };
  }
  const key = ["data", "message"].find((key) => isObject(object[key]) && "content" in object[key]);
  if (!key || "text" in object || "content" in object) return object;
  const { [key]: inner, ...outer } = object;
  return { ...outer, ...Object(inner) };
}

/** Whether an object is a chat API's message or item, and not a `{ text }` turn. */
export function isMessage(object: Fields): boolean {
  const hasRole = "role" in object;
  if (("content" in object && (hasRole || "type" in object)) || (hasRole && "tool_calls" in object)) return true;
  if ("text" in object) return false;
  const holdsParts = Array.isArray(object.parts) || (isObject(object.content) && "parts" in object.content);
  return holdsParts || isMachineItem(object) || (hasRole && INSTEAD_OF_CONTENT.some((key) => key in object));
}

/** A message as a turn's fields, or `undefined` if it is no memory: it has no text, or nobody spoke it. */
export function readMessage(message: Fields, what: string, keepSystem: boolean): Fields | undefined {
  const { role: given, type, name, content, parts, ...rest } = parse(MessageFields, message, what);
  const isMachine = isMachineItem(message);
  const inner = isObject(content) && typeof content.role === "string" ? content.role : undefined;
  const role = given ?? (isMachine ? "tool" : (inner ?? type ?? "user"));
  if (UNSPOKEN_ROLES.has(role.toLowerCase()) && !keepSystem) return undefined;
  const own = textOfContent(content ?? (isMachine ? rest.output : undefined));
  const text = own.trim() ? own : textOfContent(parts);
  // Only in Gemini's own form: beside plain content, "model" is part of ids that are stored already.
  const isGemini = role === "model" && (!own.trim() || isObject(content));
  const speaker = rest.speaker ?? (name || (isGemini ? "assistant" : SPEAKERS.get(role)) || role);
  return text.trim() ? { ...rest, text, speaker } : undefined;
}
