import type { Backend, CallOptions } from "../../core/backend.js";
import { cancellable } from "../../core/cancel.js";
import { matcher, type Test, visible } from "../../core/filter.js";
import { chronologically, distinct, type MemoryRecord } from "../../core/record.js";
import { POOL } from "../ranking/pool.js";
import { checkSearch, type Search } from "../ranking/request.js";
import { type Entry, entryReader } from "./entry.js";
import { eventDater } from "./happened.js";
import type { AdapterOptions } from "./options.js";
import { gistOf, rerank } from "./ranking.js";

/** The most that hosted vector stores commonly return with metadata. */
const MOST_FOUND = 1_000;
const MOST_LISTED = 10_000;
const WIDEN = 6;

/** All that an adapter has to say about its library. */
export interface Source {
  /** Best first, or `"unranked"` from a store that cannot rank. Such a store needs `list`. */
  search(query: string, k: number, signal: AbortSignal): Promise<Entry[] | "unranked">;
  /** In any order. */
  list?(limit: number, signal: AbortSignal): Promise<Entry[]>;
}

/** Makes a read-only backend. No foreign store speaks our filters, so it fetches more and filters here. */
export function adapt(source: Source, options: AdapterOptions): Backend {
  const readEntry = entryReader(options);
  const dated = eventDater();

  function read(entries: readonly Entry[], { onWarning }: CallOptions): MemoryRecord[] {
    let unread = false;
    const records = entries.flatMap((entry) => readEntry(entry, () => (unread = true)));
    const message = "Some records' times could not be read. Store them in ISO 8601, or name the field in fields.at.";
    if (unread) onWarning?.({ code: "TIME_UNREADABLE", message });
    return distinct(records).map(dated);
  }

  function truncated(limit: number, { onWarning }: CallOptions): void {
    const message = `Only ${limit.toLocaleString("en")} of the store's records were looked at, so some may have been missed.`;
    onWarning?.({ code: "READ_TRUNCATED", message });
  }

  async function everything(call: CallOptions): Promise<MemoryRecord[]> {
    const entries = await cancellable(async (signal) => (await source.list?.(MOST_LISTED, signal)) ?? [], call.signal);
    if (entries.length >= MOST_LISTED) truncated(MOST_LISTED, call);
    return read(entries, call);
  }

  /** The store's best records that pass the filter, or `undefined` if it has no order. */
  async function propose({ text, k, exclude }: Search, matches: Test, call: CallOptions) {
    for (let size = Math.max(k + exclude.length, POOL); ; size = Math.min(size * WIDEN, MOST_FOUND)) {
      const entries = await cancellable((signal) => source.search(text, size, signal), call.signal);
      if (entries === "unranked") return undefined;
      const found = read(entries, call).filter(matches);
      if (found.length >= k || entries.length < size) return found;
      if (size < MOST_FOUND) continue;
      truncated(size, call);
      return found;
    }
  }

  const search: Backend["search"] = async (query, options) => {
    const asked = checkSearch(query, options);
    const matches = matcher(visible({ and: [options.filter ?? {}], not: { ids: asked.exclude } }));
    const found = await propose(asked, matches, options);
    if (!found) return rerank(asked, (await everything(options)).filter(matches), false);
    const gist = asked.mode === "hybrid" ? gistOf(asked, found) : asked.text;
    const closer = gist === asked.text ? [] : await propose({ ...asked, text: gist }, matches, options);
    return rerank(asked, [...(closer ?? []), ...found], true);
  };

  const scan: Backend["scan"] = async (filter, { limit, after, ...call } = {}) =>
    (await everything(call))
      .filter(matcher(visible(filter)))
      .filter((record) => !after || chronologically(record, after) > 0)
      .sort(chronologically)
      .slice(0, limit);

  const get: Backend["get"] = async (ids, call = {}) => {
    const byId = new Map((await everything(call)).map((record) => [record.id, record]));
    return ids.flatMap((id) => byId.get(id) ?? []);
  };

  return source.list ? { search, scan, get } : { search };
}
