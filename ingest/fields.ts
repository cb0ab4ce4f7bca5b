import { completesDay, type Layout, layoutOf } from "../core/field-names.js";
import { isObject } from "../core/fields.js";
import { withDirection } from "./direction.js";
import { invalid, type ReadOptions, type Said, shown } from "./draft.js";

/** `layoutOf` for a file's objects, of which most have the same keys as the one before. */
export function layoutCache(chosen: ReadOptions["fields"]): (object: object) => Layout {
  const known = new Map<string, Layout>();
  return (object) => {
    const keys = Object.keys(object);
    const signature = JSON.stringify(keys);
    const layout = known.get(signature) ?? layoutOf(keys, chosen);
    if (known.size < 100) known.set(signature, layout);
    return layout;
  };
}

/** Returns a function that tells an object with a text of its own from one that only holds others. */
export function turnTest(chosen: ReadOptions["fields"]): (object: Record<string, unknown>) => boolean {
  const layoutOf = layoutCache(chosen);
  return (object) => {
    const { text } = layoutOf(object);
    return text !== undefined && (typeof object[text] === "string" || "role" in object);
  };
}

export const noTextField = (place: string, kind: "field" | "column", names: readonly string[]) =>
  invalid(
    place,
    `has no text ${kind}${names.length > 0 ? ` among ${names.slice(0, 8).map(shown).join(", ")}` : ""}. ` +
      'Call it "text", or pass --field text=NAME.',
  );

const ROLES = /^(user|assistant|human|ai|system|tool|function)$/i;
const MODEL_ROLES = /^(gpt|model)$/;
/** Parts of chat APIs' messages that say nothing about what was said. */
const PLUMBING = /^((invalid_)?tool_calls?(_id)?|function_call|additional_kwargs|(response|usage)_metadata|example)$/;

const isBlank = (value: unknown) => value === undefined || value === null || value === "";
const trimmed = (value: unknown) => (typeof value === "string" ? value.trim() : value);
const nameIn = (value: unknown) => (isObject(value) ? (value.name ?? value.username ?? value.role ?? value.id) : value);

/** Reads a JSON object or a table row. What is not a turn's own field is kept as metadata. */
export function toSaid(object: Record<string, unknown>, layout: Layout, place: string): Said {
  const rest = new Map(Object.entries(object).filter(([key, value]) => !isBlank(value) && !PLUMBING.test(key)));
  function take(key?: string): unknown {
    const value = key === undefined ? undefined : rest.get(key);
    if (key !== undefined) rest.delete(key);
    if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER && key !== layout.at) {
      throw invalid(place, `${shown(key)} is too large a number to be read exactly. Put it in quotes.`);
    }
    return value;
  }
  const peek = (key?: string) => (key === undefined ? "" : String(rest.get(key) ?? "").trim());
  const isRole = (key?: string) => ROLES.test(peek(key)) || MODEL_ROLES.test(peek(key));

  // Beside a speaker, a role such as "developer" is a job. ShareGPT gives roles under "from", LangChain under "type".
  const roleKey =
    peek(layout.role) && !peek(layout.speaker) ? layout.role : [layout.role, "type", "from"].find((key) => isRole(key));
  const role = roleKey && String(take(roleKey)).trim();

  const text = take(layout.text);
  const day = trimmed(take(layout.at));
  const clock = completesDay(day, peek(layout.clock)) && take(layout.clock);
  const said = {
    place,
    text: typeof text === "number" || typeof text === "boolean" ? String(text) : text,
    role: role?.replace(MODEL_ROLES, "assistant").replace(ROLES, (known) => known.toLowerCase()),
    speaker: trimmed(nameIn(take(layout.speaker))),
    at: clock ? `${day} ${clock}` : day,
    timeZone: trimmed(take(layout.timeZone)),
    id: trimmed(take(layout.id)),
    session: trimmed(take(layout.session)),
  };
  const own = layout.metadata !== undefined && isObject(object[layout.metadata]) ? take(layout.metadata) : undefined;
  const metadata = rest.size > 0 ? { ...Object.fromEntries(rest), ...Object(own) } : own;
  return withDirection({ ...said, metadata }, object);
}
