import { z } from "zod";
import type { CallOptions, ScopedStore } from "../../core/backend.js";
import { cancellable } from "../../core/cancel.js";
import { parse } from "../../core/errors.js";
import { compact, Ids, Instant, isObject, Key, Name, toIso } from "../../core/fields.js";
import { type Filter, toCondition, toErasure, visible } from "../../core/filter.js";
import { type MemoryRecord, RecordFields } from "../../core/record.js";
import { withCurrentDates } from "../../core/time/happened.js";
import { rank } from "../ranking/rank.js";
import { checkSearch } from "../ranking/request.js";
import { addTurns, checkInSlices } from "./adding.js";
import { type Driver, type Path, type Row, scopeName } from "./driver.js";
import { Engine, type Settings } from "./engine.js";
import { erase } from "./erasing.js";
import { withoutMarks } from "./marks.js";
import type { Call } from "./options.js";
import { eraseScope, listScopes } from "./scopes.js";
import { fillVectors } from "./vectors.js";
import { writeRecords } from "./writing.js";

const Scan = z.object({
  limit: z.int().nonnegative().optional(),
  after: z
    .object({ id: Key, at: Instant.optional(), session: Key.optional(), sequence: z.int().optional() })
    .optional(),
});
const Changes = z.strictObject({ put: z.array(RecordFields).default([]), remove: Ids.default([]) });
const Expectation = z.strictObject({
  filter: z.custom<Filter>(isObject, "must be a filter."),
  records: z.array(z.custom<MemoryRecord>((record) => typeof Object(record).id === "string", "must be a record.")),
});
const Skipping = z.object({ skipErased: z.boolean().optional() });
const Writing = Skipping.extend({ expect: z.array(Expectation).default([]), erase: Ids.default([]) });

/** Copies what a caller read, without the scores of a search. */
const asRead = ({ filter, records }: z.infer<typeof Expectation>) => ({
  where: toCondition(filter),
  records: records.map(({ score: _, similarity: __, ...record }) => structuredClone(compact(record))),
});

/** Callers get copies, so that nothing they do can change what is stored. */
const records = (rows: readonly Row[]) => rows.map(({ record }) => structuredClone(withCurrentDates(record)));

/** The backend contract for one scope, written once over any driver. */
function scoped(engine: Engine, path: Path): ScopedStore {
  const scope = scopeName(path);
  const table = engine.driver.table(scope);
  const inner = (name: string) => [...path, parse(Name, name, "scope name")];

  function admit<Options extends CallOptions>(call: Call, given: Options) {
    const options = engine.admit(call, given);
    engine.tend(scope, table);
    return options;
  }

  return {
    async add(input, given = {}) {
      const options = admit("add", given);
      parse(Skipping, options, "add options");
      const { keepSystem, onWarning, signal } = options;
      const turns = checkInSlices(input, { timeZone: engine.timeZone, keepSystem, onWarning });
      const now = toIso(Date.now());
      return engine.inOrder(scope, async () => addTurns(engine, table, await turns, now, options), signal);
    },

    async write(changes, given = {}) {
      const options = admit("write", given);
      const { put, remove } = parse(Changes, changes, "changes");
      const { expect, erase } = parse(Writing, options, "write options");
      const write = { put: put.map(compact), remove, erase, expect: expect.map(asRead) };
      await engine.inOrder(scope, () => writeRecords(engine, table, write, options), options.signal);
    },

    async forget(filter, given = {}) {
      const { signal } = admit("forget", given);
      const where = toErasure(filter);
      return engine.inOrder(scope, () => erase(table, where, signal), signal);
    },

    async search(query, given = {}) {
      const options = admit("search", given);
      const search = checkSearch(query, options, engine.timeZone);
      const where = withoutMarks(visible(options.filter));

      async function embed(text: string) {
        const vector = await engine.embedder?.query(text, options);
        if (vector && (await table.unembedded(1)).length > 0) {
          await engine.inOrder(scope, () => fillVectors(engine, table, options), options.signal);
        }
        return vector;
      }

      const ranked = await cancellable(() => rank(table, { ...search, where, embed }), options.signal);
      return structuredClone(ranked.map(withCurrentDates));
    },

    async scan(filter, given = {}) {
      const { signal } = admit("scan", given);
      const page = parse(Scan, given, "scan options");
      return records(await cancellable(() => table.read(withoutMarks(visible(filter)), page), signal));
    },

    async get(ids, given = {}) {
      const { signal } = admit("get", given);
      const wanted = [...new Set(parse(Ids, ids, "ids"))];
      const found = records(await cancellable(() => table.read({ ids: wanted }), signal));
      const byId = new Map(found.map((record) => [record.id, record]));
      return wanted.flatMap((id) => byId.get(id) ?? []);
    },

    async sessions(given = {}) {
      const { signal } = admit("sessions", given);
      return cancellable(() => table.sessions(visible({ kind: "turn" })), signal);
    },

    scope: (name) => scoped(engine, inner(name)),

    scopes: async (given = {}) => listScopes(engine, path, admit("scopes", given)),

    async forgetScope(name, given = {}) {
      const options = admit("forgetScope", given);
      const doomed = inner(name);
      return engine.inOrderWithNested(scopeName(doomed), () => eraseScope(engine, doomed, options), options.signal);
    },

    close: async () => (path.length === 0 ? engine.close() : undefined),
  };
}

/** A store over a driver that starts empty. */
export const createStore = (driver: Driver, settings: Settings): ScopedStore =>
  scoped(new Engine(driver, settings), []);

/** A store over a driver that may hold data already, and so may refuse the embedder. */
export async function resumeStore(driver: Driver, settings: Settings): Promise<ScopedStore> {
  try {
    const engine = new Engine(driver, settings);
    await engine.embedder?.verify();
    return scoped(engine, []);
  } catch (error) {
    await driver.close();
    throw error;
  }
}
