import { isObject } from "../../core/fields.js";
import { isMachineItem, unwrapMessage } from "../../core/message.js";
import { type Draft, invalid, type Said, shown } from "../draft.js";
import { layoutCache, noTextField, toSaid } from "../fields.js";
import type { JsonFormat, Reading, RecordReader } from "../format.js";
import type { Leaf } from "../json/walk.js";

type Fields = Record<string, unknown>;

function open({ options }: Reading): RecordReader {
  const layoutOf = layoutCache(options.fields);
  let conversation: { parent?: Fields; number: number } = { number: 0 };

  /** A message takes its session, and a time if it has none, from the conversation that holds it. */
  function within(parent: Fields, said: Said): Said {
    if (parent !== conversation.parent) conversation = { parent, number: conversation.number + 1 };
    const { session, id, at } = layoutOf(parent);
    const [name, time] = [session ?? id, at].map((key) => {
      const value = key === undefined ? undefined : parent[key];
      return typeof value === "string" || typeof value === "number" ? value : undefined;
    });
    const unplaced = (said.at ?? time) === undefined && conversation.number > 1;
    return {
      ...said,
      at: said.at ?? time,
      session: said.session ?? name ?? (unplaced ? `conversation-${conversation.number}` : undefined),
    };
  }

  function read({ value, place, parent }: Leaf): Iterable<Draft> {
    if (value === null || typeof value === "string") return [{ place, text: value }];
    if (!isObject(value)) throw invalid(place, `${shown(value)} is not a turn. Write it like {"text": "…"}.`);

    const object = unwrapMessage(value);
    const layout = layoutOf(object);
    if (layout.text === undefined && isMachineItem(object)) return [{ place, text: object.output, role: "tool" }];
    const keys = Object.keys(object);
    if (layout.text === undefined && keys.length > 0 && !("tool_calls" in object || "function_call" in object)) {
      throw noTextField(place, "field", keys);
    }
    const said = toSaid(object, layout, place);
    return [parent ? within(parent, said) : said];
  }

  return { read };
}

/** Any turn or message whose fields have usual names. It takes every record, and refuses what it cannot read. */
export const messages: JsonFormat = { name: "messages", open };
