import { z } from "zod";
import type { CallOptions, Scopes, Store } from "../../../core/backend.js";
import { counted } from "../../../core/counted.js";
import { hasCode, messageOf, parse, RecollectError, type Warning } from "../../../core/errors.js";
import { Key, Query } from "../../../core/fields.js";
import { hasMethod, remedyFor } from "../../../core/has-method.js";
import type { MemoryRecord } from "../../../core/record.js";
import { idsOf } from "../../../core/record.js";
import { type Budget, noUsage } from "../../../core/usage.js";
import { isWithin } from "../../stores/driver.js";
import { type Call, checkKeys } from "../../stores/options.js";
import { companions, forget, mend } from "./erasure.js";
import { Host } from "./host.js";
import type { FlushOptions, Handle, Method, MethodMemory, MethodOptions } from "./method.js";
import { allPending, commit, pendingAmong, readBacklog, writeBacklog } from "./progress.js";
import { blended, Search } from "./search.js";
import { Run, toUnits } from "./units.js";
import { type Setting, seenBy, View } from "./view.js";
import { Work } from "./work.js";

const Limits = z.object({
  k: z.int().nonnegative().default(10),
  exclude: z.array(Key, { error: "must be a list of ids." }).optional(),
});

/** Only a turn that brings its own id can replace a stored one. */
const namedIds = (input: unknown) => [input].flat().flatMap((turn) => Object(turn).id?.toString() ?? []);

const leftPending = (method: string, turns: number, cause: unknown): Warning => ({
  code: hasCode(cause, "BUDGET_SPENT") ? "BUDGET_SPENT" : "INGESTION_FAILED",
  message: `${method} left ${counted(turns, "turn")} pending, but stored and searchable. flush() goes on from there. ${messageOf(cause)}`,
});

function withScopes(store: Store & Partial<Scopes>): Scopes {
  if (store.scopes && store.forgetScope) return store as Scopes;
  throw new RecollectError("INVALID_INPUT", "This store does not list its scopes. Use inMemory, lance or postgres.");
}

/** Makes a method a whole memory over a store. `own` adds the functions that only this method has, to every scope. */
export function methodMemory<Prepared = undefined, Own = unknown>(
  root: Store,
  options: MethodOptions,
  method: Method<Prepared>,
  own?: (handle: Handle) => Own,
): MethodMemory<Own> {
  if (!hasMethod(root, "write")) {
    const remedy = remedyFor(root, "Pass one such as inMemory().");
    throw new RecollectError("INVALID_INPUT", `${method.name} needs a store to keep its records in. ${remedy}`);
  }
  const host = new Host(method.name, options);

  function scoped(store: Store, path: readonly string[]): MethodMemory<Own> {
    // Writes are brief and model work is not, so a turn is stored or forgotten without waiting for the model.
    const writing = <Value>(task: () => Promise<Value>, signal?: AbortSignal) =>
      host.queues.run(JSON.stringify(["write", ...path]), task, signal);
    const working = <Value>(task: () => Promise<Value>, signal?: AbortSignal) =>
      host.queues.run(JSON.stringify(["work", ...path]), task, signal);

    /** Gives back what stopped the work, rather than throwing it, with what was done until then. */
    async function derive(setting: Setting, turns: MemoryRecord[], hold: boolean, budget: Budget, given: FlushOptions) {
      const run = new Run(method, writing, given.onProgress);
      let usage = noUsage();
      let failure: unknown;
      try {
        const units = turns.length > 0 ? toUnits(turns, method, hold, (await setting.reasoner()).promptTokens) : [];
        const count = (meter: Setting["meter"]) => {
          usage = meter.usage;
        };
        if (units.length > 0) await host.metered(setting, budget, (metered) => run.through(units, metered), count);
      } catch (error) {
        failure = error;
      }
      const left = idsOf(turns).filter((id) => !run.done.has(id));
      const retried = left.filter((id) => !run.refused.has(id));
      await writing(async () => {
        const listed = await readBacklog(host.setting(store));
        const waiting = [...listed.filter((id) => !run.refused.has(id)), ...retried];
        if (listed.length + waiting.length > 0) await writeBacklog(setting, waiting);
      });
      setting.call.signal?.throwIfAborted();
      return { processed: run.done.size, pending: left.length, usage, failure };
    }

    const add: MethodMemory["add"] = async (input, given = {}) => {
      const setting = host.setting(store, given);
      const { signal, onWarning } = setting.call;
      const budget = host.budgetOf(given);
      const { ids, affected } = await writing(async () => {
        const known = idsOf(await new View(setting).get(namedIds(input)));
        const affected =
          known.length > 0 ? [...(await readBacklog(setting)), ...(await companions(setting, known))] : [];
        const { budget: _, infer: __, ...forStore } = given;
        const ids = await store.add(input, forStore);
        if (known.length > 0) await mend(setting);
        if (given.infer === false) await commit(new Work(setting), await pendingAmong(setting, ids));
        return { ids, affected };
      }, signal);
      if (given.infer === false) return ids;

      const { pending, failure } = await working(async () => {
        const turns = await pendingAmong(setting, [...(await readBacklog(setting)), ...affected, ...ids]);
        return derive(setting, turns, method.buffers ?? false, budget, {});
      }, signal);
      if (hasCode(failure, "MODEL_REQUIRED", "INVALID_INPUT")) throw failure;
      if (failure) onWarning(leftPending(method.name, pending, failure));
      return ids;
    };

    const flush: MethodMemory["flush"] = async (given = {}) => {
      const setting = host.setting(store, given);
      const budget = host.budgetOf(given);
      const { failure, ...flushed } = await working(async () => {
        await writing(() => mend(setting), given.signal);
        return derive(setting, await allPending(setting), false, budget, given);
      }, given.signal);
      if (!failure) return flushed;
      if (!hasCode(failure, "BUDGET_SPENT")) throw failure;
      setting.call.onWarning(leftPending(method.name, flushed.pending, failure));
      return flushed;
    };

    /** Waits for the writes that were called before it in any nested scope. */
    async function forgetScope(name: string, given?: CallOptions): Promise<number> {
      const doomed = JSON.stringify(["write", ...path, name]);
      const nested = host.queues.busy.filter((queue) => isWithin(doomed, queue));
      return host.queues.run(doomed, () => withScopes(store).forgetScope(name, given), given?.signal, nested);
    }

    /** The setting of a call whose options do not reach the store as they were given. */
    function checked(call: Call, given?: CallOptions): Setting {
      const setting = host.setting(store, given);
      checkKeys(call, given, setting.call.onWarning);
      return setting;
    }

    const metered = async <Value>(given: FlushOptions, use: (setting: Setting) => Promise<Value>) =>
      host.metered(host.setting(store, given), host.budgetOf(given), use);

    const memory: MethodMemory = {
      add: (input, given) => host.track(() => add(input, given)),
      flush: (given) => host.track(() => flush(given)),
      forget: (filter, given) =>
        host.track(() => writing(() => forget(checked("forget", given), filter), given?.signal)),
      search: async (query, given = {}) => {
        const text = parse(Query, query, "query");
        const limits = parse(Limits, given, "search options");
        return host.metered(checked("search", given), {}, async (setting) => {
          const search = new Search(setting, text, { ...given, ...limits });
          const ranked = await (method.search ?? blended)(search);
          return method.tracksChanges ? search.finish(ranked) : search.upToDate(ranked);
        });
      },
      scan: (filter, given) => store.scan(seenBy(method.name, filter), given),
      get: (ids, given) => store.get(ids, given),
      sessions: (given) => store.sessions(given),
      scopes: async (given) => withScopes(store).scopes(given),
      forgetScope: (name, given) => host.track(() => forgetScope(name, given)),
      usage: () => ({ ...host.usage }),
      scope: (name) => scoped(store.scope(name), [...path, name]),
      async close() {
        if (path.length === 0) await host.settled();
        await store.close();
      },
    };

    async function change<Value>(use: (work: Work) => Promise<Value>, setting: Setting): Promise<Value> {
      const work = new Work(setting);
      const value = await use(work);
      if (await writing(() => commit(work, []))) return value;
      throw new RecollectError("BACKEND_FAILED", "Records changed meanwhile, so nothing was written. Try again.");
    }

    const handle: Handle = {
      memory,
      read: (use, given = {}) => metered(given, (setting) => use(new View(setting))),
      change: (use, given = {}) =>
        host.track(() => working(() => metered(given, (setting) => change(use, setting)), given.signal)),
    };
    return { ...memory, ...own?.(handle) } as MethodMemory<Own>;
  }

  return scoped(root, []);
}
