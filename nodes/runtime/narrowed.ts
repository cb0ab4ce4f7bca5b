import { z } from "zod";
import type { Backend, Found } from "../../core/backend.js";
import { RecollectError } from "../../core/errors.js";
import { isObject } from "../../core/fields.js";
import { type Condition, type Filter, matcher, toCondition } from "../../core/filter.js";
import { toRecords } from "./found.js";
import { ignoredFilter, OVER_FETCH } from "./lookup.js";

const namesStatus = ({ status, and = [], or = [], not }: Condition): boolean =>
  status !== undefined || [...and, ...or, ...(not ? [not] : [])].some(namesStatus);

/** The `filter` option. Its fields are checked by `checkNarrowing`. */
export const Narrowing = z.custom<Filter>(isObject, 'must be a filter, such as { speaker: "user" }.');

export function checkNarrowing(filter: Filter): Condition {
  const condition = toCondition(filter);
  if (!namesStatus(condition)) return condition;
  throw new RecollectError(
    "INVALID_INPUT",
    'filter, "status": only active records are recalled. To read others, use the store\'s search or scan.',
  );
}

/**
 * The part of a backend that matches a filter, even if the backend ignores filters. It has no `sessions`, which take
 * no filter, so they are counted from a scan.
 */
export function narrowed(backend: Backend, filter: Filter | undefined): Backend {
  if (!filter) return backend;
  const condition = checkNarrowing(filter);
  const matches = matcher(condition);
  const both = (own?: Filter): Filter => (own ? { and: [condition, own] } : condition);
  const kept = (found: Found[]) => toRecords(found).filter(matches);
  const { scan, get } = backend;
  return {
    async search(query, options) {
      const narrow = { ...options, filter: both(options.filter) };
      const found = toRecords(await backend.search(query, narrow));
      if (found.every(matches)) return found;
      options.onWarning?.(ignoredFilter);
      if (found.length < options.k) return found.filter(matches);
      return kept(await backend.search(query, { ...narrow, k: Math.max(options.k, OVER_FETCH) })).slice(0, options.k);
    },
    scan: scan && (async (own, options) => kept(await scan.call(backend, both(own), options))),
    get: get && (async (ids, options) => kept(await get.call(backend, ids, options))),
  };
}
