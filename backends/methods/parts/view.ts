import type { CallOptions, SearchOptions, Store } from "../../../core/backend.js";
import type { Warning } from "../../../core/errors.js";
import type { Filter } from "../../../core/filter.js";
import { termOverlap } from "../../../core/ranking/overlap.js";
import type { MemoryRecord } from "../../../core/record.js";
import type { Meter } from "../../../core/usage.js";
import type { Judgment, Reasoner } from "../../../models/judgment.js";

/** Every record of any method has this tag, and beside it the tag of its own method. */
export const DERIVED = "method";
export const tagOf = (method: string): string => `${DERIVED}:${method}`;

/** Narrows a filter to what one method may see: everything but other methods' records. */
export const seenBy = (method: string, filter: Filter = {}): Filter => ({
  and: [filter, { or: [{ tags: tagOf(method) }, { not: { tags: DERIVED } }] }],
});

/** One call on one scope. */
export interface Setting {
  method: string;
  store: Store;
  meter: Meter;
  /** Rejects with `MODEL_REQUIRED` when there is no chat model. */
  reasoner(): Promise<Reasoner>;
  call: CallOptions & { onWarning(warning: Warning): void };
}

export type Near = MemoryRecord & { similarity: number };

/** Long enough for any embedder, and within the limit on queries. */
const QUERY_CHARACTERS = 4_000;

/** The turns and one method's records, and the model. */
export class View {
  constructor(readonly setting: Setting) {}

  async judge<Input, Output>(judgment: Judgment<Input, Output>, input: Input): Promise<Output> {
    return (await this.setting.reasoner()).judge(judgment, input, this.setting.meter);
  }

  warn(warning: Warning): void {
    this.setting.call.onWarning(warning);
  }

  /** Oldest first. */
  scan(filter: Filter, limit?: number): Promise<MemoryRecord[]> {
    const { store, method, call } = this.setting;
    return store.scan(seenBy(method, filter), { ...call, limit });
  }

  /** In the order asked, whatever their status. */
  async get(ids: readonly string[]): Promise<MemoryRecord[]> {
    return ids.length === 0 ? [] : this.setting.store.get(ids, this.setting.call);
  }

  /** The store's own search. */
  find(text: string, filter: Filter, options: Omit<SearchOptions, "filter"> = {}): Promise<MemoryRecord[]> {
    const { store, method, call } = this.setting;
    return store.search(text.slice(0, QUERY_CHARACTERS), { ...options, ...call, filter: seenBy(method, filter) });
  }

  /** Up to `k` records whose cosine with the text is at least `min`, closest first. */
  async nearest(text: string, filter: Filter, k: number, min = -1): Promise<Near[]> {
    const found = await this.find(text, filter, { k, mode: "semantic" });
    return found
      .map((record) => ({ ...record, similarity: record.similarity ?? termOverlap(text, record.text) }))
      .filter(({ similarity }) => similarity >= min)
      .sort((a, b) => b.similarity - a.similarity);
  }
}
