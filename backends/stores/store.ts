import { z } from "zod";
import type { Store } from "../../core/backend.js";
import { cancellable } from "../../core/cancel.js";
import { parse } from "../../core/errors.js";
import { compact, Ids, Instant, Key, Name, toIso } from "../../core/fields.js";
import { toErasure, visible } from "../../core/filter.js";
import { RecordFields } from "../../core/record.js";
import { withCurrentDates } from "../../core/time/happened.js";
import { checkTurns } from "../../core/turn.js";
import { rank } from "../ranking/rank.js";
import { checkSearch } from "../ranking/request.js";
import type { Driver, Row } from "./driver.js";
import { Engine, type Settings } from "./engine.js";
import { addTurns, asStored, erase, fillVectors, writeRecords } from "./writing.js";

const Scan = z.object({
  limit: z.int().nonnegative().optional(),
  after: z
    .object({ id: Key, at: Instant.optional(), session: Key.optional(), sequence: z.int().optional() })
    .optional(),
});
const Changes = z.strictObject({ put: z.array(RecordFields).default([]), remove: Ids.default([]) });

/** Callers get copies, so that nothing they do can change what is stored. */
const records = (rows: readonly Row[]) => rows.map(({ record }) => structuredClone(withCurrentDates(record)));

/** The backend contract for one scope, written once over any driver. */
function scoped(engine: Engine, path: readonly string[]): Store {
  const table = engine.driver.table(JSON.stringify(path));

  return {
    async add(input, given = {}) {
      const options = engine.admit(given);
      const { keepSystem, onWarning } = options;
      const checked = checkTurns(input, { timeZone: engine.timeZone, keepSystem, onWarning });
      const now = toIso(Date.now());
      return engine.inOrder(async () => {
        const turns = await asStored(table, checked);
        await addTurns(engine, table, turns, now, options);
        return turns.map(({ id }) => id);
      }, options.signal);
    },

    async write(changes, given = {}) {
      const options = engine.admit(given);
      const { put, remove } = parse(Changes, changes, "changes");
      await engine.inOrder(() => writeRecords(engine, table, put.map(compact), remove, options), options.signal);
    },

    async forget(filter, given = {}) {
      const { signal } = engine.admit(given);
      const where = toErasure(filter);
      return engine.inOrder(() => erase(table, where, signal), signal);
    },

    async search(query, given = {}) {
      const options = engine.admit(given);
      const search = checkSearch(query, options, engine.timeZone);
      const where = visible(options.filter);

      async function embed(text: string) {
        const vector = await engine.embedder?.query(text, options);
        if (vector && (await table.unembedded(1)).length > 0) {
          await engine.inOrder(() => fillVectors(engine, table, options), options.signal);
        }
        return vector;
      }

      const ranked = await cancellable(() => rank(table, { ...search, where, embed }), options.signal);
      return structuredClone(ranked.map(withCurrentDates));
    },

    async scan(filter, given = {}) {
      const { signal } = engine.admit(given);
      const page = parse(Scan, given, "scan options");
      return records(await cancellable(() => table.read(visible(filter), page), signal));
    },

    async get(ids, given = {}) {
      const { signal } = engine.admit(given);
      const wanted = [...new Set(parse(Ids, ids, "ids"))];
      const found = records(await cancellable(() => table.read({ ids: wanted }), signal));
      const byId = new Map(found.map((record) => [record.id, record]));
      return wanted.flatMap((id) => byId.get(id) ?? []);
    },

    async sessions(given = {}) {
      const sessions = await cancellable(() => table.sessions(visible({ kind: "turn" })), engine.admit(given).signal);
      return sessions.map(({ next: _, ...session }) => session);
    },

    scope: (name) => scoped(engine, [...path, parse(Name, name, "scope name")]),

    close: async () => (path.length === 0 ? engine.close() : undefined),
  };
}

/** A store over a driver that starts empty. */
export const createStore = (driver: Driver, settings: Settings): Store => scoped(new Engine(driver, settings), []);

/** A store over a driver that may hold data already, and so may refuse the embedder. */
export async function resumeStore(driver: Driver, settings: Settings): Promise<Store> {
  try {
    const engine = new Engine(driver, settings);
    await engine.embedder?.verify();
    return scoped(engine, []);
  } catch (error) {
    await driver.close();
    throw error;
  }
}
