import { isDeepStrictEqual } from "node:util";
import type { CallOptions, SearchOptions, Store } from "../../core/backend.js";
import { batches } from "../../core/batches.js";
import { compact } from "../../core/fields.js";
import { type Filter, matcher, visible } from "../../core/filter.js";
import { LINEAGE } from "../../core/lineage.js";
import { chronologically, distinct, idsOf, type MemoryRecord, STATUSES } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import type { Meter } from "../../core/usage.js";

/** What happens to one record. A new one has no `before`, and an erased one no `after`. */
export interface Change {
  id: string;
  before?: MemoryRecord;
  after?: MemoryRecord;
}

export const differs = ({ before, after }: Change): boolean => !isDeepStrictEqual(before, after);

/** A store as it would be after some changes. It only reads the store, so a plan that fails has written nothing. */
export class Workspace {
  private staged = new Map<string, Change>();
  /** The ids of the records whose words must also leave the store's old versions and indexes. */
  erased: string[] = [];
  /** Filters that must match nothing when the plan is written: what has come to rest on a record since the preview. */
  watched: Filter[] = [];

  constructor(
    private readonly store: Store,
    private readonly call: CallOptions,
    private readonly meter: Meter,
  ) {}

  /** Also those that were set to what they are, which `commit` checks but does not write. */
  get touched(): Change[] {
    return [...this.staged.values()].map(compact);
  }

  /** `current` is the record as this workspace last gave it, if there was one. */
  set(id: string, current: MemoryRecord | undefined, after: MemoryRecord | undefined): void {
    const { before } = this.staged.get(id) ?? { before: current };
    this.staged.set(id, { id, before, after: after && compact(after) });
  }

  /** Runs some work, and takes its changes back if it fails. */
  async attempt(work: () => Promise<void>): Promise<void> {
    const [staged, erased] = [new Map(this.staged), this.erased];
    try {
      await work();
    } catch (error) {
      [this.staged, this.erased] = [staged, erased];
      throw error;
    }
  }

  /** In the order asked, whatever their status. */
  async get(ids: readonly string[]): Promise<MemoryRecord[]> {
    const unstaged = ids.filter((id) => !this.staged.has(id));
    const stored = new Map((await readAll(this.store, unstaged, this.call)).map((record) => [record.id, record]));
    return [...new Set(ids)].flatMap((id) => this.staged.get(id)?.after ?? stored.get(id) ?? []);
  }

  /** Oldest first. */
  async scan(filter: Filter, limit?: number): Promise<MemoryRecord[]> {
    const stored = await this.store.scan(filter, { ...this.call, limit: limit && limit + this.staged.size });
    const untouched = stored.filter(({ id }) => !this.staged.has(id));
    return [...untouched, ...this.matching(filter)].sort(chronologically).slice(0, limit);
  }

  /** Best first. The store cannot rank what is only staged, so new words lead if they hold one of the query's. */
  async search(query: string, options: SearchOptions & { k: number; filter: Filter }): Promise<MemoryRecord[]> {
    const { k, filter, exclude = [] } = options;
    this.meter.spend({ searches: 1 });
    const found = await this.store.search(query, { ...options, ...this.call, k: k + this.staged.size });
    const staged = new Map(this.matching(filter).map((record) => [record.id, record]));
    const ranked = found.flatMap(({ score: _, similarity: __, ...record }) =>
      this.staged.has(record.id) ? (staged.get(record.id) ?? []) : record,
    );
    const wanted = terms(query);
    const passed = new Set([...exclude, ...found.map(({ id }) => id)]);
    const matches = matcher(visible(filter));
    const unranked = [...staged.values()].filter(({ id, text }) => {
      const before = this.staged.get(id)?.before;
      const wasRanked = passed.has(id) || (before?.text === text && matches(before));
      return !wasRanked && terms(text).some((term) => wanted.includes(term));
    });
    return [...unranked, ...ranked].slice(0, k);
  }

  /** All that rests on these records or was made from them, directly or not, whatever its status. */
  async dependents(records: readonly MemoryRecord[]): Promise<MemoryRecord[]> {
    const known = new Set(records.map(({ id }) => id));
    const found: MemoryRecord[][] = [];
    for (let level = [...known]; level.length > 0; ) {
      const pages: MemoryRecord[][] = [];
      for (const ids of batches(level)) {
        const or = [{ sources: ids }, { kind: Object.keys(LINEAGE), linksTo: ids }];
        pages.push(await this.scan({ status: STATUSES, or }));
      }
      const fresh = distinct(pages.flat()).filter(({ id }) => !known.has(id));
      found.push(fresh);
      level = fresh.map(({ id }) => id);
      for (const id of level) known.add(id);
    }
    return found.flat();
  }

  /** The `dependents` of records that are being hidden or reworded. One that is written later would not follow them. */
  async watchedDependents(records: readonly MemoryRecord[]): Promise<MemoryRecord[]> {
    const found = await this.dependents(records);
    const erased = this.touched.filter(({ after }) => !after);
    const known = idsOf([...records, ...found, ...erased]);
    for (const sources of batches(idsOf(records)))
      this.watched.push({ sources, status: "active", not: { ids: known } });
    return found;
  }

  private matching(filter: Filter): MemoryRecord[] {
    return [...this.staged.values()].flatMap(({ after }) => after ?? []).filter(matcher(visible(filter)));
  }
}

export async function readAll(store: Store, ids: readonly string[], call: CallOptions): Promise<MemoryRecord[]> {
  const pages: MemoryRecord[][] = [];
  for (const batch of batches(ids)) pages.push(await store.get(batch, call));
  return pages.flat();
}
