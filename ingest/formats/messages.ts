import { isObject } from "../../core/fields.js";
import { isMachineItem, textOfContent, unwrapMessage } from "../../core/message.js";
import type { Draft } from "../draft.js";
import { layoutCache } from "../fields.js";
import type { JsonFormat, Reading, RecordReader } from "../format.js";
import { messageReader } from "../json/conversation.js";
import type { Leaf } from "../json/walk.js";

type Fields = Record<string, unknown>;

/** How far down a list of messages is looked for under a name that is not known. */
const DEPTH = 6;

function open({ options }: Reading): RecordReader {
  const layoutOf = layoutCache(options.fields);
  const readMessage = messageReader(options);

  /** Conversations and settings have a "name" too. */
  function namesSpeaker(object: Fields): boolean {
    const { role, speaker } = layoutOf(object);
    return role !== undefined || (speaker !== undefined && speaker.toLowerCase() !== "name");
  }

  function isSpoken(object: Fields): boolean {
    const { text, at } = layoutOf(object);
    return text !== undefined && textOfContent(object[text]) !== "" && (namesSpeaker(object) || at !== undefined);
  }

  function* nestedMessages({ value, place, parent }: Leaf, depth: number): Iterable<Leaf<Fields>> {
    if (!isObject(value) || depth === 0) return;
    const message = unwrapMessage(value);
    if (parent && isSpoken(message)) return yield { value: message, place, parent };
    // What hangs from a message without text is a preview or a quote, and not what its sender said.
    if (namesSpeaker(value) && layoutOf(value).at !== undefined && !layoutOf(value).session) return;
    for (const [key, child] of Object.entries(value)) {
      if (!Array.isArray(child))
        yield* nestedMessages({ value: child, place: `${place}, "${key}"`, parent }, depth - 1);
      else {
        for (const [index, item] of child.entries()) {
          yield* nestedMessages(
            { value: item, place: `${place}, "${key}" item ${index + 1}`, parent: value },
            depth - 1,
          );
        }
      }
    }
  }

  const draftOf = (leaf: Leaf<Fields>): Draft =>
    leaf.value.isThought === true
      ? { place: leaf.place, reason: "hidden message or reasoning" }
      : readMessage(leaf.value, leaf);

  function read(leaf: Leaf): Draft[] | undefined {
    const { value, place } = leaf;
    if (typeof value === "string") return [{ place, text: value }];
    if (!isObject(value)) return undefined;
    const object = unwrapMessage(value);
    if (layoutOf(object).text !== undefined) return [draftOf({ ...leaf, value: object })];
    if (isMachineItem(object)) return [{ place, text: object.output, role: "tool" }];
    if ("tool_calls" in object || "function_call" in object) return [{ place, reason: "no text" }];
    const nested = [...nestedMessages({ value: object, place }, DEPTH)];
    return nested.length > 0 ? nested.map(draftOf) : undefined;
  }

  return { read };
}

/** Any turn or message whose fields have usual names, and lists of them under any name. */
export const messages: JsonFormat = { name: "messages", open };
