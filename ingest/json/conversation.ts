import type { ReadOptions, Said } from "../draft.js";
import { layoutCache, toSaid } from "../fields.js";
import type { Leaf } from "./walk.js";

type Fields = Record<string, unknown>;

/**
 * Returns a function that reads a message by the usual names of its fields. It takes its session, and a time if it has
 * none, from the conversation that holds it.
 */
export function messageReader(options: ReadOptions): (message: Fields, leaf: Omit<Leaf, "value">) => Said {
  const layoutOf = layoutCache(options.fields);
  let conversation: { parent?: Fields; number: number } = { number: 0 };

  return (message, { place, parent }) => {
    const said = toSaid(message, layoutOf(message), place);
    if (!parent) return said;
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
  };
}
