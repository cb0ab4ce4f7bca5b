import pg from "pg";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { HashEmbeddings } from "../../../test/support/embeddings.js";
import { newDatabase, POSTGRES } from "../../../test/support/servers.js";
import { HISTORY, ids } from "../../conformance/check.js";
import { postgres } from "../postgres.js";
import { FIRST_PAUSE_MS, LOAD } from "./index-builds.js";

afterEach(() => vi.useRealTimers());

const BULK = Array.from({ length: 100 }, (_, n) => `Plain note ${n}.`);

/** A database whose one scope claims to be large enough for an index. */
async function largeScope() {
  const url = await newDatabase();
  const warnings: string[] = [];
  const options = { embeddings: new HashEmbeddings(), onWarning: ({ message }) => warnings.push(message) };
  async function session() {
    const client = new pg.Client(url);
    await client.connect();
    onTestFinished(() => client.end());
    return async (text: string) => (await client.query(text)).rows;
  }
  function pool(settings = {}) {
    const made = new pg.Pool({ connectionString: url, ...settings });
    onTestFinished(() => made.end());
    return made;
  }
  const [first, sql] = [await postgres(url, options), await session()];
  await first.add(HISTORY);
  await first.close();
  await sql(`UPDATE recollect.scopes SET totals = (totals::jsonb || '{"documents": 20000}')::text`);
  const indexes = () =>
    sql("SELECT indexrelid AS id, indisvalid AS valid FROM pg_index WHERE indexrelid::regclass::text LIKE '%graph%'");
  async function holdSnapshot() {
    const dump = await session();
    await dump("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM recollect.records");
    return () => dump("COMMIT");
  }
  return { open: (server = url) => postgres(server, options), pool, sql, indexes, holdSnapshot, warnings };
}

describe.skipIf(!POSTGRES)("a vector index", () => {
  test.each([
    ["a pool of ten", { max: 10 }],
    ["a pool of one", { max: 1 }],
    ["timeouts", { statement_timeout: 2_000, lock_timeout: 500 }],
  ])("behind an open snapshot holds up no write or close, and is finished by the server: %s", async (_, settings) => {
    const { open, pool, indexes, holdSnapshot, warnings } = await largeScope();
    const [connections, release] = [pool(settings), await holdSnapshot()];
    const store = await open(connections);
    await store.add(BULK);
    await store.add("One more.");
    expect(ids(await store.search("observatory", { k: 1 }))).toEqual(["job"]);
    await store.close();
    expect(warnings).toEqual([expect.stringMatching(/left to the server/)]);
    const [{ id, valid }] = await indexes();
    expect(valid).toBe(false);

    const next = await open();
    await next.add(BULK.map((text) => `Another. ${text}`));
    await next.close();
    await release();
    await expect.poll(indexes, { timeout: 60_000 }).toEqual([{ id, valid: true }]);
    expect((await connections.query("SHOW client_min_messages")).rows).toEqual([{ client_min_messages: "notice" }]);
  });

  test("is not waited for by a small write, nor by a large one that is cancelled", async () => {
    const { open, indexes, holdSnapshot, warnings } = await largeScope();
    const [store, release, cancel] = [await open(), await holdSnapshot(), new AbortController()];
    await store.add("A small write.");
    const adding = store.add(BULK, { signal: cancel.signal });
    await expect.poll(() => store.scan(), { timeout: 60_000 }).toHaveLength(HISTORY.length + 101);
    cancel.abort();
    expect(await adding).toHaveLength(100);
    expect(warnings).toEqual([]);
    await release();
    await store.close();
    await expect.poll(indexes, { timeout: 60_000 }).toMatchObject([{ valid: true }]);
  });

  test("that times out behind a pooler is built again after a pause, not by every write", async () => {
    const { open, pool, indexes, holdSnapshot, warnings } = await largeScope();
    const pooler = pool({ lock_timeout: 100 }).on("connect", (client) => (client.processID = 1));
    const [store, release] = [await open(pooler), await holdSnapshot()];
    await store.add(BULK);
    expect(warnings).toEqual([expect.stringMatching(/lock timeout.*raise that setting/)]);
    await release();
    await store.add(BULK.map((text) => `Second. ${text}`));
    expect(await indexes()).toMatchObject([{ valid: false }]);
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + FIRST_PAUSE_MS });
    await store.add("Later.");
    await store.close();
    expect(await indexes()).toMatchObject([{ valid: true }]);
  });

  test.each(["close", "silence"])("is left out while a load goes on, and built at its end: %s", async (end) => {
    const { open, indexes, warnings } = await largeScope();
    const store = await open();
    const batch = (name: string) => Array.from({ length: 256 }, (_, n) => `Note ${n} of the ${name} batch.`);
    await store.add(batch("first"));
    expect(ids(await store.search("observatory", { k: 1, mode: "semantic" }))).toEqual(["job"]);
    expect(await indexes()).toEqual([]);
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    await store.add(batch("second"));
    if (end === "silence") vi.advanceTimersByTime(LOAD.quietMs);
    vi.useRealTimers();
    if (end === "close") await store.close();
    await expect.poll(indexes, { timeout: 60_000 }).toMatchObject([{ valid: true }]);
    await store.close();
    expect(warnings).toEqual([]);
  });

  test("is built without workers where they find no shared memory", async () => {
    const { open, pool, indexes, warnings } = await largeScope();
    const container = pool().on("connect", (client) => {
      const query = client.query.bind(client);
      client.query = async (text, values) => {
        const workers = async () => (await query("SHOW max_parallel_maintenance_workers")).rows.flatMap(Object.values);
        if (!text.startsWith("CREATE INDEX") || (await workers()).includes("0")) return query(text, values);
        throw Object.assign(new Error("could not resize shared memory segment"), { code: "53100" });
      };
    });
    await (await open(container)).add(BULK);
    expect([await indexes(), warnings]).toMatchObject([[{ valid: true }], []]);
  });

  test("is done without where pgvector has no halfvec, as before 0.7", async () => {
    const { open, sql, indexes, warnings } = await largeScope();
    await sql("ALTER TYPE halfvec RENAME TO absent");
    const store = await open();
    await store.add("One more.");
    expect(ids(await store.search("observatory", { k: 1, mode: "semantic" }))).toEqual(["job"]);
    await store.close();
    expect(warnings).toEqual([expect.stringMatching(/needs pgvector 0\.7.*ALTER EXTENSION/)]);
    expect(await indexes()).toEqual([]);
  });
});
