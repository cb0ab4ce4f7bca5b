import { execFileSync } from "node:child_process";
import pg from "pg";
import { afterAll, afterEach, expect, onTestFinished, test, vi } from "vitest";
import { HashEmbeddings } from "../../test/support/embeddings.js";
import { scratch } from "../../test/support/folders.js";
import { newDatabase, POSTGRES } from "../../test/support/servers.js";
import { HISTORY, ids } from "../conformance/check.js";
import { diskFull } from "./faults.js";
import { Writer } from "./lance/writer.js";
import { openStore } from "./open.js";

const { folder, remove } = scratch();
afterAll(remove);
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

/** Fills a store while no embedder is at hand. A `mixed` one has some vectors from before. */
async function withoutVectors(location: string, kind: string) {
  for (const embeddings of kind === "mixed" ? [new HashEmbeddings(), false] : [false]) {
    const store = await openStore(location, { embeddings });
    await store.add(embeddings ? "Good morning." : HISTORY);
    await store.close();
  }
}

async function reader(location: string) {
  const [embeddings, onWarning] = [new HashEmbeddings(), vi.fn()];
  const embedded = vi.spyOn(embeddings, "embedDocuments");
  const store = await openStore(location, { embeddings, onWarning });
  onTestFinished(() => store.close());
  async function search(reason?: RegExp) {
    onWarning.mockClear();
    expect(ids(await store.search("observatory"))).toContain("job");
    const expected = reason ? [[{ code: "VECTORS_PENDING", message: expect.stringMatching(reason) }]] : [];
    expect(onWarning.mock.calls).toEqual(expected);
  }
  return { search, embedded };
}

const NOBODY = 65_534;

test.skipIf(process.platform === "win32").each(["lexical", "mixed"])(
  "a read-only %s folder is searched without embedding what it cannot keep",
  async (kind) => {
    const path = folder();
    await withoutVectors(path, kind);
    const { search, embedded } = await reader(path);
    const isRoot = process.geteuid() === 0;
    execFileSync("chmod", ["-R", "a+rX,a-w", `${path}/..`]);
    if (isRoot) process.seteuid(NOBODY);
    try {
      for (const _ of [1, 2]) await search(/refused access/);
    } finally {
      if (isRoot) process.seteuid(0);
      execFileSync("chmod", ["-R", "u+w", `${path}/..`]);
    }
    expect(embedded).not.toHaveBeenCalled();
    await search();
    expect(embedded).toHaveBeenCalledOnce();
  },
);

test.skipIf(!POSTGRES).each(["lexical", "mixed"])("so is a read-only %s database", async (kind) => {
  const url = await newDatabase();
  await withoutVectors(url, kind);
  const client = new pg.Client(url);
  await client.connect();
  await client.query(`ALTER DATABASE ${client.database} SET default_transaction_read_only = on`);
  await client.end();
  const { search, embedded } = await reader(url);
  await search(/read-only transaction/);
  expect(embedded).not.toHaveBeenCalled();
});

test("vectors that find no room are made again after a pause, not by every search", async () => {
  const path = folder();
  await withoutVectors(path, "lexical");
  const { search, embedded } = await reader(path);
  const full = vi.spyOn(Writer.prototype, "write").mockImplementation(async (put) => {
    if (put.length > 0) throw diskFull("The store", undefined);
  });
  for (const _ of [1, 2]) await search(/disk is full/);
  expect(embedded).toHaveBeenCalledOnce();
  full.mockRestore();
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 60_000 });
  await search();
});
