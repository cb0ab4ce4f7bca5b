import { isDeepStrictEqual } from "node:util";
import type { SearchOptions } from "../../../core/backend.js";
import { type Draft, sourcesOf } from "../../../core/derive.js";
import { type Filter, matcher, visible } from "../../../core/filter.js";
import { chronologically, distinct, isHidden, type MemoryRecord } from "../../../core/record.js";
import { contentId } from "../../../core/turn.js";
import { DERIVED, tagOf, View } from "./view.js";

/** A view that stages changes. `get` and `scan` see them; `find` and `nearest` rank only what was stored before. */
export class Work extends View {
  readonly staged = new Map<string, MemoryRecord>();
  readonly removed = new Set<string>();
  /** All that was read, in each state in which it was seen. */
  readonly basis = new Map<string, MemoryRecord[]>();

  /** The id of the record that a key names, for records that are looked up rather than searched for. */
  id(kind: string, ...key: unknown[]): string {
    return `${this.setting.method}:${kind}:${contentId(...key)}`;
  }

  /** Stages a new record, or a new version of one, and returns it. A draft's id comes from its content. */
  put(draft: Draft): MemoryRecord {
    const { score: _, similarity: __, ...fields } = draft;
    const id = draft.id ?? this.id(draft.kind, draft.text, draft.sources);
    const marks = draft.kind === "turn" ? [] : [DERIVED, tagOf(this.setting.method)];
    const record = {
      ...fields,
      id,
      sources: sourcesOf([draft]),
      tags: [...new Set([...marks, ...(draft.tags ?? [])])],
    };
    this.removed.delete(id);
    this.staged.set(id, record);
    return record;
  }

  /** The record as this work has left it so far. */
  current(record: MemoryRecord): MemoryRecord {
    return this.staged.get(record.id) ?? record;
  }

  remove(ids: readonly string[]): void {
    for (const id of ids) {
      this.staged.delete(id);
      this.removed.add(id);
    }
  }

  override async get(ids: readonly string[]): Promise<MemoryRecord[]> {
    const stored = new Map(this.noted(await super.get(ids)).map((record) => [record.id, record]));
    return [...new Set(ids)].flatMap((id) => this.staged.get(id) ?? stored.get(id) ?? []);
  }

  override async scan(filter: Filter, limit?: number): Promise<MemoryRecord[]> {
    const stored = await super.scan(filter, limit && limit + this.staged.size + this.removed.size);
    return distinct([...this.staged.values(), ...this.noted(stored)])
      .filter(matcher(visible(filter)))
      .sort(chronologically)
      .slice(0, limit);
  }

  override async find(text: string, filter: Filter, options?: Omit<SearchOptions, "filter">): Promise<MemoryRecord[]> {
    return this.noted(await super.find(text, filter, options))
      .map((record) => ({ ...this.current(record), score: record.score, similarity: record.similarity }))
      .filter(matcher(visible(filter)));
  }

  /** Notes records as read, and leaves out those that this work has removed. */
  noted(records: readonly MemoryRecord[]): MemoryRecord[] {
    for (const { score: _, similarity: __, ...record } of records) {
      const seen = this.basis.get(record.id) ?? [];
      if (!seen.some((state) => isDeepStrictEqual(state, record))) this.basis.set(record.id, [...seen, record]);
    }
    return records.filter(({ id }) => !this.removed.has(id));
  }

  /** False if something that it read is now gone, reworded or hidden, or if it would overwrite another's change. */
  standsOn(stored: ReadonlyMap<string, MemoryRecord>): boolean {
    return [...this.basis].every(([id, seen]) => {
      const record = stored.get(id);
      if (!record || seen.some(({ text }) => text !== record.text)) return false;
      if (this.staged.has(id)) return seen.some((state) => isDeepStrictEqual(state, record));
      return !isHidden(record) || seen.some(({ status }) => status === record.status);
    });
  }
}
