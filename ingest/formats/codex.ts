import { isObject } from "../../core/fields.js";
import { isMachineItem } from "../../core/message.js";
import { contentId } from "../../core/turn.js";
import type { Draft, Said } from "../draft.js";
import type { JsonFormat, Reading, RecordReader } from "../format.js";
import { objectsIn } from "../json/records.js";
import { rewind } from "../json/threads.js";
import { typedText } from "../json/typed-text.js";

type Line = Record<string, unknown>;

const ENVELOPE = /^(session_meta|response_item|event_msg|turn_context|compacted)$/;
const EVENT_ROLES = new Map([
  ["user_message", "user"],
  ["UserMessage", "user"],
  ["agent_message", "assistant"],
  ["AgentMessage", "assistant"],
]);
const UNTYPED =
  /^\s*(# AGENTS\.md instructions|<\/?image( name=[^>]*)?>\s*$|<permissions instructions>|Another language model started to solve|Warning: (apply_patch was requested|The maximum number of unified exec))/;
/** The editor puts its open files above this heading. */
const REQUEST = /^## My request(?: for Codex)?:[ \t]*\n?/m;
/** Codex keeps adding tags of its own. If the user typed such a text, its event holds it too. */
const WHOLLY_TAGGED = /^\s*<([a-z]+_\w+)[ >][\s\S]*<\/\1>\s*$/;

function ownWords(part: string): string {
  if (UNTYPED.test(part)) return "";
  const heading = /^\s*#/.test(part) ? REQUEST.exec(part) : null;
  return heading ? part.slice(heading.index + heading[0].length) : part;
}

/** Early logs have a bare header, and then items with no envelope and no time. */
const isEarlyHeader = (line: Line, path: string) =>
  typeof line.id === "string" &&
  typeof line.timestamp === "string" &&
  (/(^|\/)rollout-[^/]*$/.test(path) ? !("type" in line) : "instructions" in line) &&
  Object.keys(line).every((key) => /^(id|timestamp|instructions|git|cwd|originator|cli_version)$/.test(key));

function open({ file }: Reading): RecordReader {
  const turns: Said[] = [];
  /** A fork's log goes on to its parent's header, so `origin` is the session in which its history was said. */
  let header: { session?: unknown; origin?: unknown; at?: unknown; cwd?: unknown; isSubagent?: boolean } | undefined;
  /** A message is logged as an item and again as an event. These are the forms in which the last one has come. */
  let last = { role: "", words: "", forms: new Set<string>() };
  const counts = new Map<string, number>();

  function readMessage(role: unknown, content: unknown, form: string, at: unknown, place: string): Draft[] {
    if (header?.isSubagent) return [{ place, reason: "subagent's message" }];
    if (role !== "user" && role !== "assistant") return [{ place, reason: "system or tool message" }];
    const typed = (part: string) => (form === "item" && WHOLLY_TAGGED.test(part) ? "" : ownWords(part));
    const text = typedText(content, role === "user" ? typed : undefined).trim();
    if (!text) return [{ place, reason: role === "user" ? "injected text" : "no text" }];

    const words = text.replace(/\s/g, "");
    const isSame = last.role === role && (last.words.includes(words) || words.includes(last.words));
    if (isSame && !last.forms.has(form)) {
      last.forms.add(form);
      return [{ place, reason: "repeated" }];
    }
    last = { role, words, forms: new Set([form]) };

    const key = contentId(header?.origin ?? at, role, text);
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    const id = `codex-${key}-${count}`;
    turns.push({
      place,
      role,
      text,
      at,
      id,
      isIdShared: true,
      session: header?.session,
      metadata: { cwd: header?.cwd },
    });
    return [];
  }

  function readLine(line: Line, place: string): Draft[] {
    const item = isObject(line.payload) ? line.payload : line;
    const at = line.timestamp ?? header?.at;
    if (line.type === "session_meta" || isEarlyHeader(line, file.path)) {
      const isSubagent = isObject(item.source) && "subagent" in item.source;
      header = { session: item.id, at, cwd: item.cwd, isSubagent, ...header, origin: item.id };
    }
    if (item.type === "message") return readMessage(item.role ?? "assistant", item.content, "item", at, place);
    const event = item.type === "item_completed" && isObject(item.item) ? item.item : item;
    const role = line.type === "event_msg" ? EVENT_ROLES.get(String(event.type)) : undefined;
    if (role)
      return readMessage(
        role,
        event.message ?? objectsIn(event.content).map(({ text }) => text),
        String(event.type),
        at,
        place,
      );
    if (item.type === "thread_rolled_back" && typeof item.num_turns === "number" && item.num_turns > 0) {
      const prompts = turns.flatMap(({ role }, index) => (role === "user" ? index : []));
      return rewind(turns, prompts.slice(-item.num_turns)[0] ?? -1);
    }
    if (String(item.type).includes("reasoning")) return [{ place, reason: "hidden message or reasoning" }];
    return [{ place, reason: isMachineItem(item) ? "system or tool message" : "bookkeeping" }];
  }

  let isLog = false;
  return {
    read({ value, place }) {
      if (!isObject(value)) return undefined;
      const isLine = (isObject(value.payload) && ENVELOPE.test(String(value.type))) || isEarlyHeader(value, file.path);
      isLog ||= isLine;
      return isLine || (isLog && ("type" in value || "record_type" in value)) ? readLine(value, place) : undefined;
    },
    finish: () => turns,
  };
}

const LOG = /^(archived_)?sessions\/(\d+\/){0,3}rollout-[^/]+\.jsonl?$/;

/** A session of Codex, from `~/.codex/sessions`. */
export const codex: JsonFormat = { name: "codex", folder: { marker: LOG, chats: LOG }, open };
