import { isObject } from "../../core/fields.js";
import { textOfContent, unwrapMessage } from "../../core/message.js";
import type { Draft, Said, SkipReason } from "../draft.js";
import type { JsonFormat, Reading, RecordReader } from "../format.js";
import { messageReader } from "../json/conversation.js";
import { objectsIn } from "../json/records.js";
import { rewind } from "../json/threads.js";
import { typedText } from "../json/typed-text.js";

type Line = Record<string, unknown>;

/** Lines that can come before a log's first message. */
const BOOKKEEPING =
  /^(file-history-snapshot|queue-operation|permission-mode|last-prompt|(custom|ai)-title|agent-name)$/;
const UNTYPED =
  /^(\[Request interrupted by user[^\]]*\]$|Caveat: The messages below were generated|This session is being continued from a previous conversation|\(no content\)$)/;
/** A command's arguments count as said when they are a request, and not a setting such as `/model opus`. */
const REQUEST_WORDS = 3;

const isMessage = ({ type, message }: Line) => (type === "user" || type === "assistant") && isObject(message);

const isClaudeCode = (line: Line) =>
  typeof line.type === "string" &&
  (isMessage(line)
    ? "uuid" in line && ("sessionId" in line || "parentUuid" in line)
    : "leafUuid" in line || ("parentUuid" in line && "sessionId" in line) || BOOKKEEPING.test(line.type));

function ownWords(part: string): string {
  if (UNTYPED.test(part)) return "";
  const inside = (tag: string) => part.split(`<${tag}>`, 2)[1]?.split(`</${tag}>`, 1)[0]?.trim() ?? "";
  if (part.startsWith("<user-memory-input>")) return inside("user-memory-input");
  const request = part.trimStart().startsWith("<command-") ? inside("command-args") : "";
  return request.split(/\s+/).length >= REQUEST_WORDS ? `${inside("command-name")} ${request}` : part;
}

/** What the user typed while the agent was working is logged as an attachment. */
function asMessage(line: Line): Line | undefined {
  if (isMessage(line)) return unwrapMessage(line);
  const { attachment, ...rest } = line;
  const isQueued = isObject(attachment) && attachment.type === "queued_command";
  if (!isQueued || (attachment.commandMode ?? "prompt") !== "prompt") return undefined;
  return { ...rest, role: "user", content: attachment.prompt, isMeta: attachment.isMeta, origin: attachment.origin };
}

function whyUnspoken(message: Line): SkipReason | undefined {
  if (message.isSidechain) return "subagent's message";
  if (message.isApiErrorMessage || message.model === "<synthetic>") return "notice";
  const isRelayed = isObject(message.origin) && message.origin.kind !== "human";
  if (message.isMeta || message.isCompactSummary || isRelayed) return "injected text";
  if (textOfContent(message.content).trim()) return undefined;
  const types = objectsIn(message.content).map(({ type }) => String(type));
  if (types.some((type) => type.includes("tool"))) return "system or tool message";
  return types.some((type) => type.includes("thinking")) ? "hidden message or reasoning" : "no text";
}

function open({ options }: Reading): RecordReader {
  const readMessage = messageReader(options);
  const turns: Said[] = [];
  let lastPrompt: { parent: unknown; uuid: unknown; index: number } | undefined;
  let isLog = false;

  function readLine(line: Line, place: string): Draft[] {
    const message = asMessage(line);
    if (!message) return [{ place, reason: "bookkeeping" }];
    const reason = whyUnspoken(message);
    const text = reason ? "" : typedText(message.content, ownWords);
    if (!text) return [{ place, reason: reason ?? "injected text" }];

    let undone: Draft[] = [];
    if (line.type === "user") {
      // An edited prompt follows the one that it replaces, under the same parent.
      const { parentUuid: parent, uuid } = line;
      if (parent && lastPrompt?.parent === parent && lastPrompt.uuid !== uuid) undone = rewind(turns, lastPrompt.index);
      lastPrompt = { parent, uuid, index: turns.length };
    }
    turns.push({ ...readMessage({ role: line.type, ...message, content: text }, { place }), isIdShared: true });
    return undone;
  }

  return {
    read({ value, place, parent }) {
      if (!isObject(value)) return undefined;
      isLog ||= isClaudeCode(value);
      return isLog && (parent || "type" in value) ? readLine(value, place) : undefined;
    },
    finish: () => turns,
  };
}

const LOG = /^projects\/(-|[A-Za-z]--)[^/]*\/[^/]+\.jsonl$/;

/** A session of Claude Code, from `~/.claude/projects`. */
export const claudeCode: JsonFormat = {
  name: "claude-code",
  folder: { marker: LOG, chats: /^projects\/[^/]+\/[^/]+\.jsonl$/ },
  ignores: /[\da-f]{12}\/(subagents|tool-results)\/|(^|\/)sessions-index\.json$/,
  open,
};
