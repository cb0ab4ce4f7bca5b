import { afterAll, describe, expect, test } from "vitest";
import type { Memory, Store } from "../../core/backend.js";
import { HashEmbeddings } from "../../test/support/embeddings.js";
import { scratch } from "../../test/support/folders.js";
import { newPrefix, newSchema, postgresServer, S3 } from "../../test/support/servers.js";
import { inMemory } from "../stores/in-memory.js";
import { lance } from "../stores/lance.js";
import { postgres } from "../stores/postgres.js";
import { conformance } from "./index.js";

const { folder, remove } = scratch();
const server = await postgresServer();
afterAll(remove);
afterAll(server.stop);

function durable(newPlace: () => string, open: (place: string) => Promise<Store>, only = /./) {
  const places = new Map<Memory, string>();
  const checks = conformance({
    async open() {
      const place = newPlace();
      const store = await open(place);
      places.set(store, place);
      return store;
    },
    reopen: (store) => open(places.get(store)),
    extended: true,
  });
  for (const { name, run } of checks) if (only.test(name)) test(name, () => expect(run()).resolves.toBe("passed"));
}

describe.each([
  ["with vectors", new HashEmbeddings()],
  ["lexical", false as const],
])("%s", (_, embeddings) => {
  describe("inMemory", () => {
    for (const { name, run } of conformance({ open: () => inMemory({ embeddings }), extended: true })) {
      test(name, () => expect(run()).resolves.toBe("passed"));
    }
  });

  describe("lance", () => durable(folder, (path) => lance(path, { embeddings })));

  describe("postgres", () => durable(newSchema, (schema) => postgres(server.pool, { schema, embeddings })));
});

// The whole suite keeps the S3 server busy for two minutes. These checks are the ones that storage can affect most.
const ON_S3 = process.env.RECOLLECT_TEST_ALL
  ? /./
  : /^sharing|race|forgetScope|^forgetting: forget returns|^records: (every|put)/;
describe.skipIf(!S3)("lance on S3", () =>
  durable(newPrefix, (uri) => lance(uri, { storageOptions: S3, embeddings: new HashEmbeddings() }), ON_S3),
);

/** The names of the checks that a changed in-memory store fails. */
async function failures(change: (store: Store) => Partial<Store>) {
  const open = () => {
    const store = inMemory({ embeddings: false, onWarning: () => {} });
    return { ...store, ...change(store) };
  };
  const failed = [];
  for (const { name, run } of conformance({ open })) await run().catch(() => failed.push(name));
  return failed;
}

test("a backend that derives records beside its turns passes", async () => {
  const deriving = (store: Store): Partial<Store> => {
    let busy: Promise<unknown> = Promise.resolve();
    const inOrder = <Value>(work: () => Promise<Value>) => {
      const result = busy.then(work);
      busy = result.catch(() => {});
      return result;
    };
    return {
      add: (turns, options) =>
        inOrder(async () => {
          const ids = await store.add(turns, options);
          const facts = (await store.get(ids)).map(({ id, text, at }) => ({ id: `f${id}`, text, at, sources: [id] }));
          await store.write({ put: facts.map((fact) => ({ ...fact, kind: "fact" })) });
          return ids;
        }),
      forget: (filter, options) => inOrder(() => store.forget(filter, options)),
      close: () => inOrder(() => store.close()),
      write: undefined,
    };
  };
  expect(await failures(deriving)).toEqual([]);
});

test.each<[string, (store: Store) => Partial<Store>]>([
  ["scoping: a scope sees neither", (store) => ({ scope: () => store })],
  [
    "forgetting: forget returns",
    (store) => ({ forget: async (filter) => (await store.scan(filter)).map((r) => r.id) }),
  ],
  [
    "reading: search leaves out",
    (store) => ({ search: (text, given) => store.search(text, { ...given, exclude: [] }) }),
  ],
  ["reading: pages", (store) => ({ scan: (filter, given) => store.scan(filter, { ...given, after: undefined }) })],
  ["records: put replaces", (store) => ({ write: ({ put }) => store.write({ put }) })],
])("a broken backend fails %s", async (name, change) => {
  expect(await failures(change)).toContainEqual(expect.stringContaining(name));
});
