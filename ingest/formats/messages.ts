import { type Draft, invalid, isObject, type Said, shown } from "../draft.js";
import { layoutCache, noTextField, toSaid } from "../fields.js";
import type { JsonFormat, Reading, RecordReader } from "../format.js";
import type { Leaf } from "../json/walk.js";

type Fields = Record<string, unknown>;

/** Opens the envelopes that LangChain and agents' logs put around a message. */
function unwrap(object: Fields): Fields {
  const { lc, id, kwargs } = object;
  if (lc && Array.isArray(id) && isObject(kwargs)) {
    return { type: String(id.at(-1)).replace(/Message(Chunk)?$/, ""), ...kwargs };
  }
  const key = ["data", "message"].find((key) => isObject(object[key]) && "content" in object[key]);
  if (!key || "text" in object || "content" in object) return object;
  const { [key]: inner, ...outer } = object;
  return { ...outer, ...Object(inner) };
}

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

    const object = unwrap(value);
    const layout = layoutOf(object);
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
