import type { Backend, CallOptions, Memory } from "../../../core/backend.js";
import { sourcesOf } from "../../../core/derive.js";
import type { Filter } from "../../../core/filter.js";
import { idsOf, STATUSES } from "../../../core/record.js";
import { SENSITIVE } from "./standing.js";

/** A read-only view in which sensitive facts, their turns and all else that rests on those are never candidates. */
export function withoutSensitive(memory: Memory): Required<Omit<Backend, "sessions">> {
  async function gated(filter: Filter = {}, { signal }: CallOptions = {}): Promise<Filter> {
    const sources = sourcesOf(await memory.scan({ tags: SENSITIVE, status: STATUSES }, { signal }));
    return { and: [filter], not: { sources } };
  }
  return {
    search: async (query, options) =>
      memory.search(query, { ...options, filter: await gated(options.filter, options) }),
    scan: async (filter, options) => memory.scan(await gated(filter, options), options),
    async get(ids, options) {
      const allowed = idsOf(await memory.scan(await gated({ ids, status: STATUSES }, options), options));
      return memory.get(
        ids.filter((id) => allowed.includes(id)),
        options,
      );
    },
  };
}
