import { isObject } from "../../core/fields.js";
import { textOfContent } from "../../core/message.js";
import type { Draft, Said } from "../draft.js";
import type { JsonFormat, RecordReader } from "../format.js";
import { objectsIn } from "../json/records.js";
import { rewind } from "../json/threads.js";
import { typedText } from "../json/typed-text.js";

type Line = Record<string, unknown>;

/** The exchange with which the CLI opens a chat, and what it says to urge the model on or to describe the editor. */
const OPENING = /^\s*(This is the Gemini CLI\. We are setting up|Got it\. Thanks for the (additional )?context!$)/;
const UNTYPED = /^\s*(System: Please continue\.$|Here is (a summary of changes in the|the) user's editor context)/;
const COMMAND = /^\/[\w:-]+( \S+){0,2}\s*$/;
const REFERENCED_FILES = "--- Content from referenced files ---";

const isHeader = (line?: Line) => typeof line?.sessionId === "string" && typeof line.projectHash === "string";

function spokenText({ type, content, displayContent }: Line): string {
  // `displayContent` is the prompt as it was typed, before files and commands were written into it.
  const typed = typedText(textOfContent(displayContent) ? displayContent : content, (part) =>
    OPENING.test(part) || UNTYPED.test(part) ? "" : part,
  );
  if (type !== "user") return typed;
  return COMMAND.test(typed) ? "" : (typed.split(REFERENCED_FILES, 1)[0] ?? "").trimEnd();
}

/** Files that are read as any list of messages is, bar what nobody said: saved chats, and `logs.json`. */
const isUntypedElsewhere = (line: Line) =>
  ("parts" in line && OPENING.test(textOfContent(line.parts))) ||
  ("sessionId" in line && "messageId" in line && line.type === "user" && COMMAND.test(String(line.message)));

function open(): RecordReader {
  const turns: Said[] = [];
  /** For each message, spoken or not, how many turns came before it. */
  const positions = new Map<unknown, number>();
  let header: Line | undefined;

  function readMessage(message: Line, place: string): Draft[] {
    const { id, type, timestamp, content } = message;
    // A message is written again whenever its tool calls or token counts change.
    const earlier = positions.get(id);
    if (earlier === undefined) positions.set(id, turns.length);
    if (header?.kind === "subagent") return [{ place, reason: "subagent's message" }];
    if (type !== "user" && type !== "gemini") return [{ place, reason: "notice" }];
    const text = spokenText(message);
    if (!text) return [{ place, reason: textOfContent(content).trim() ? "injected text" : "no text" }];
    const role = type === "user" ? "user" : "assistant";
    const said: Said = { place, role, text, at: timestamp, id, isIdShared: true, session: header?.sessionId };
    if (id === undefined || earlier === undefined || turns[earlier]?.id !== id) {
      positions.set(id, turns.push(said) - 1);
      return [];
    }
    turns[earlier] = said;
    return [{ place, reason: "repeated" }];
  }

  return {
    read({ value, place, parent }) {
      if (!isObject(value)) return undefined;
      header = [value, parent].find(isHeader) ?? header;
      if (!header) return isUntypedElsewhere(value) ? [{ place, reason: "injected text" }] : undefined;
      if ("$rewindTo" in value) return rewind(turns, positions.get(value.$rewindTo) ?? -1);
      // A checkpoint holds the history as the model is given it, which may be shortened. Only what is new in it counts.
      const unseen = objectsIn(isObject(value.$set) && value.$set.messages).filter(({ id }) => !positions.has(id));
      const known = new Set(unseen.length > 0 ? turns.map(({ text }) => text) : []);
      const messages = "type" in value ? [value] : unseen.filter((message) => !known.has(spokenText(message)));
      return messages.length > 0
        ? messages.flatMap((message) => readMessage(message, place))
        : [{ place, reason: "bookkeeping" }];
    },
    finish: () => turns,
  };
}

const LOG = /^(tmp\/[^/]+\/)?chats\/session-\d{4}-\d\d-\d\dT[^/]+\.jsonl?$/;

/** A session of Gemini CLI, from `~/.gemini/tmp`: one JSON object in early releases, and JSON Lines since. */
export const geminiCli: JsonFormat = { name: "gemini-cli", folder: { marker: LOG, chats: LOG }, open };
