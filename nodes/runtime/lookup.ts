import { summariseSessions } from "../../backends/stores/sessions.js";
import type { Backend, CallOptions, SearchOptions, Session } from "../../core/backend.js";
import { cancellable } from "../../core/cancel.js";
import { messageOf, RecollectError, type Warning } from "../../core/errors.js";
import { type Filter, matcher, searchable, visible } from "../../core/filter.js";
import { limits } from "../../core/limits.js";
import { chronologically, type MemoryRecord } from "../../core/record.js";
import type { Clock } from "../../core/time/resolve.js";
import type { Meter } from "../../core/usage.js";
import { isWorkedOut } from "../../core/worked-out.js";
import { toRecords } from "./found.js";

/** Records to ask for when the backend cannot narrow a read by itself. */
export const OVER_FETCH = 1_000;

const degraded = (code: string, message: string): Warning => ({
  code,
  message: `${message} Some records may have been missed.`,
});
export const ignoredFilter = degraded(
  "FILTER_UNSUPPORTED",
  "The backend ignores filter or exclude, so more was fetched and filtered here.",
);
const noScan = degraded("SCAN_UNSUPPORTED", "The backend has no scan, so a wide search stood in for it.");

export type Search = Pick<SearchOptions, "filter" | "exclude" | "mode"> & {
  k: number;
  /** @internal Makes do with what one read gives, if the backend ignores the filter. */
  once?: boolean;
};

/** A backend as nodes see it: metered, cancellable, validated, and whole even if it has only `search`. */
export class Lookup {
  constructor(
    private readonly backend: Backend,
    private readonly meter: Meter,
    private readonly clock: Clock,
    /** Stands in for the query when a scan has to be made with a search. */
    private readonly question: string,
  ) {}

  /** @internal Whether `scan` is the backend's own, and not a wide search in its place. */
  get scans(): boolean {
    return this.backend.scan !== undefined;
  }

  async search(query: string, search: Search): Promise<MemoryRecord[]> {
    const { k, filter, exclude = [], mode, once } = search;
    const matches = searchable(filter);
    const excluded = new Set(exclude);
    const wanted = (record: MemoryRecord) => matches(record) && !excluded.has(record.id);
    const text = query.slice(0, limits.question);
    const fetch = async (k: number) =>
      toRecords(
        await this.call((call) => this.backend.search(text, { k, filter, exclude, mode, ...this.clock, ...call })),
      );

    // What is worked out from a controller's own part of the history would pass for the whole.
    const found = (await fetch(k)).filter((record) => !filter || !isWorkedOut(record));
    if (once || found.every(wanted)) return found.filter(wanted).slice(0, k);
    this.meter.warn(ignoredFilter);
    const more = found.length < k ? found : await fetch(filter ? Math.max(k, OVER_FETCH) : k + excluded.size);
    return more.filter(wanted).slice(0, k);
  }

  async scan(filter?: Filter, limit?: number): Promise<MemoryRecord[]> {
    const { backend } = this;
    if (!backend.scan) this.meter.warn(noScan);
    const found = backend.scan
      ? toRecords(await this.call(async (call) => backend.scan?.(filter, { limit, ...call })))
      : await this.search(this.question, { k: OVER_FETCH, filter });
    return found
      .filter(matcher(visible(filter)))
      .sort(chronologically)
      .slice(0, limit);
  }

  async get(ids: readonly string[]): Promise<MemoryRecord[]> {
    const { backend } = this;
    if (ids.length === 0) return [];
    return backend.get ? toRecords(await this.call(async (call) => backend.get?.(ids, call))) : this.scan({ ids });
  }

  async sessions(): Promise<Session[]> {
    const { backend } = this;
    const listed = backend.sessions && (await this.call(async (call) => backend.sessions?.(call)));
    return listed ?? summariseSessions(await this.scan({ kind: "turn" }));
  }

  private async call<Value>(read: (options: CallOptions) => Promise<Value>): Promise<Value> {
    const { meter } = this;
    meter.spend({ searches: 1 });
    try {
      return await cancellable((signal) => read({ signal, onWarning: meter.warn }), meter.signal);
    } catch (cause) {
      if (cause instanceof RecollectError || meter.signal?.aborted) throw cause;
      throw new RecollectError("BACKEND_FAILED", `The backend failed: ${messageOf(cause)}`, { cause });
    }
  }
}
