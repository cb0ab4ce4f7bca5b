import { isDeepStrictEqual } from "node:util";
import pLimit, { type LimitFunction } from "p-limit";
import { refused } from "../../controllers/text2mem/governance.js";
import type { CallOptions, Store } from "../../core/backend.js";
import { batches } from "../../core/batches.js";
import { unchanged } from "../../core/conditional.js";
import { messageOf } from "../../core/errors.js";
import type { CommandState } from "./state.js";
import { type Change, differs, readAll } from "./workspace.js";

const queues = new WeakMap<Store, LimitFunction>();

/** Writes exactly these changes in one write, unless a record is no longer as the preview showed it. */
export function commit(store: Store, { staged: changes, erased, watched }: CommandState, call: CallOptions) {
  const inTurn = queues.get(store) ?? pLimit(1);
  queues.set(store, inTurn);
  return inTurn(async () => {
    // The store decides under its lock. This check and its queue are for a user's own store, which may ignore `expect`.
    const ids = changes.map(({ id }) => id);
    const stored = new Map((await readAll(store, ids, call)).map((record) => [record.id, record]));
    const stale = changes.find(({ id, before }) => !isDeepStrictEqual(stored.get(id), before));
    if (stale) {
      throw refused(`${JSON.stringify(stale.id)} changed after the preview, so nothing was written. Run it again.`);
    }
    const put = changes.filter(differs).flatMap(({ after }) => after ?? []);
    const expect = [...unchanged([...stored.values()], ids), ...watched.map((filter) => ({ filter, records: [] }))];
    await store.write({ put, remove: erasedBy(changes) }, { ...call, expect, erase: erased });
  });
}

const erasedBy = (changes: readonly Change[]) => changes.filter(({ after }) => !after).map(({ id }) => id);

/** `forget` clears old versions and indexes even if nothing matches, and takes what was derived after the preview. */
export async function purge(store: Store, changes: readonly Change[], { onWarning }: CallOptions): Promise<void> {
  const erased = erasedBy(changes);
  try {
    for (const sources of erased.length > 0 ? batches(erased) : [[]]) await store.forget({ sources }, { onWarning });
  } catch (error) {
    const message = `The changes were made, but erased words may stay in the store's files until the next forget. ${messageOf(error)}`;
    onWarning?.({ code: "PURGE_FAILED", message });
  }
}
