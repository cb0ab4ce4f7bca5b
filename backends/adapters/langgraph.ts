import type { BaseStore, Item } from "@langchain/langgraph";
import { z } from "zod";
import type { Backend } from "../../core/backend.js";
import { parse } from "../../core/errors.js";
import { Name } from "../../core/fields.js";
import { adapt } from "./adapt.js";
import type { Entry } from "./entry.js";
import { type AdapterOptions, readOptions, requireMethod } from "./options.js";

const Namespace = z
  .array(Name, { error: 'must be a list of labels, such as ["memories", userId].' })
  .min(1, 'is empty, which would show every user\'s items. Name one, such as ["memories", userId].');

type Searchable = Pick<BaseStore, "search">;

/** In nobody's memory. */
const UNKNOWN_WORD = "qzxvjkwpf";
/** Found out once for each store, since an index charges an embedding for the question. */
const needsEveryWord = new WeakMap<Searchable, boolean>();

/** The items in and under one namespace of a LangGraph store. `filter` is the store's own. */
export function fromLangGraphStore(
  store: Searchable,
  namespace: readonly string[],
  options: AdapterOptions & { filter?: Record<string, unknown> } = {},
): Backend {
  requireMethod(store, "search", "fromLangGraphStore", "a LangGraph store");
  const prefix = parse(Namespace, namespace, "fromLangGraphStore namespace");
  const own = { filter: z.record(z.string(), z.unknown()).optional() };
  const { filter, ...shared } = readOptions("fromLangGraphStore", options, own);

  function toEntry({ namespace, key, value, updatedAt }: Item): Entry {
    // A store that matches prefixes as text returns "user-12" for "user-1". An entry without text is dropped.
    if (prefix.some((label, index) => namespace[index] !== label)) return { data: {} };
    return { data: value, defaults: { id: [...namespace.slice(prefix.length), key].join("/"), at: updatedAt } };
  }

  /**
   * Without an index, `InMemoryStore` ignores the query and gives no scores. `PostgresStore` gives scores, but only to
   * items that hold every word, so it finds nothing once an unknown word is added.
   */
  async function isRanking(items: readonly { score?: number }[], query: string): Promise<boolean> {
    if (!items.some(({ score }) => typeof score === "number")) return false;
    if (!needsEveryWord.has(store)) {
      const found = await store.search(prefix, { query: `${query} ${UNKNOWN_WORD}`, limit: 1, filter });
      needsEveryWord.set(store, found.length === 0);
    }
    return !needsEveryWord.get(store);
  }

  return adapt(
    {
      async search(query, limit) {
        const items = await store.search(prefix, { query, limit, filter });
        return (await isRanking(items, query)) ? items.map(toEntry) : "unranked";
      },
      list: async (limit) => (await store.search(prefix, { limit, filter })).map(toEntry),
    },
    shared,
  );
}
