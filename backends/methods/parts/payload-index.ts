import type { Draft } from "../../../core/derive.js";
import type { Filter } from "../../../core/filter.js";
import { chronologically, type MemoryRecord, STATUSES } from "../../../core/record.js";
import { contentId } from "../../../core/turn.js";
import type { View } from "./view.js";
import { Work } from "./work.js";

/** Something that a record can be looked up by, such as `["parent", id]`. */
export type Key = readonly (string | number | null)[];

interface Narrowing {
  limit?: number;
  /** Default: active. */
  status?: Filter["status"];
}

const INDEXED = "key:all";
const tagOf = (key: Key): string => `key:${contentId(...key)}`;

/**
 * Finds records of one kind by what their payloads hold, without reading the others. A store cannot filter on a payload,
 * so each key is also a tag. Records from before there were such tags are still found, and get theirs at the next write.
 */
export class PayloadIndex {
  private readonly untagged: Filter;

  constructor(
    private readonly kind: string,
    private readonly keysOf: (record: Draft) => Key[],
  ) {
    this.untagged = { kind, not: { tags: INDEXED } };
  }

  tagged<Tagged extends Draft>(record: Tagged): Tagged {
    const others = record.tags?.filter((tag) => !tag.startsWith("key:")) ?? [];
    return { ...record, tags: [...others, INDEXED, ...this.keysOf(record).map(tagOf)] };
  }

  /** Tags the records, stored or staged, that have no keys yet. Work calls it before it looks anything up. */
  async update(work: Work): Promise<void> {
    for (const record of await work.scan({ ...this.untagged, status: STATUSES })) work.put(this.tagged(record));
  }

  /** The records, oldest first, that have a key from each of the lists. */
  async find(
    view: View,
    lists: readonly (readonly Key[])[],
    { limit, status }: Narrowing = {},
  ): Promise<MemoryRecord[]> {
    const wanted = lists.map((keys) => keys.map(tagOf));
    if (wanted.some((tags) => tags.length === 0)) return [];
    const found = await view.scan({ kind: this.kind, status, and: wanted.map((tags) => ({ tags })) }, limit);
    if (view instanceof Work) return found;
    const older = (await view.scan({ ...this.untagged, status })).filter((record) => {
      const own = new Set(this.keysOf(record).map(tagOf));
      return wanted.every((tags) => tags.some((tag) => own.has(tag)));
    });
    return [...found, ...older].sort(chronologically).slice(0, limit);
  }
}
