import type { SearchOptions } from "../../../core/backend.js";
import type { Filter } from "../../../core/filter.js";
import type { MemoryRecord } from "../../../core/record.js";
import { type Setting, View } from "./view.js";

/** What one search may see. `scan`, `find` and `nearest` give only what the caller's `filter` and `exclude` allow. */
export class SearchView extends View {
  readonly k: number;
  /** Sees past the caller's filter, for a method's own indexes. */
  readonly unfiltered: View;
  protected readonly allowed: Filter;

  constructor(
    setting: Setting,
    readonly query: string,
    readonly options: SearchOptions & { k: number },
  ) {
    super(setting);
    this.k = options.k;
    this.unfiltered = new View(setting);
    this.allowed = { and: [options.filter ?? {}, { not: { ids: options.exclude ?? [] } }] };
  }

  override scan(filter: Filter, limit?: number): Promise<MemoryRecord[]> {
    return super.scan({ and: [this.allowed, filter] }, limit);
  }

  override find(text: string, filter: Filter, options?: Omit<SearchOptions, "filter">): Promise<MemoryRecord[]> {
    const { k, mode, now, timeZone } = this.options;
    return super.find(text, { and: [this.allowed, filter] }, { k, mode, now, timeZone, ...options });
  }
}
