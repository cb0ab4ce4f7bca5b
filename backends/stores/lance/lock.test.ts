import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { scratch } from "../../../test/support/folders.js";
import { Database } from "./database.js";
import { library } from "./library.js";
import { LEASE_MS } from "./lock.js";

const { folder, remove } = scratch();
afterAll(remove);
afterEach(() => vi.useRealTimers());

describe.each([
  ["files", true],
  ["a table, as on object storage", false],
])("a lock kept in %s", (_, local) => {
  async function handles(count: number) {
    const [path, loaded] = [folder(), await library()];
    const connect = () => loaded.lancedb.connect(path, { readConsistencyInterval: 0 });
    const open = async () => new Database(loaded, await connect(), connect, "The store", local ? path : undefined);
    return Promise.all(Array.from({ length: count }, open));
  }

  test("admits one writer at a time, and every writer in the end", async () => {
    let count = 0;
    const increment = async () => {
      const seen = count;
      await sleep(5);
      count = seen + 1;
    };
    const writers = (await handles(3)).map(async (database) => {
      for (let round = 0; round < 5; round++) await database.exclusively("a", increment);
    });
    await Promise.all(writers);
    expect(count).toBe(15);
  });

  test("lets a waiter give up, leaves other tables free, and is released by a failure", async () => {
    const [holder, waiter] = await handles(2);
    const work = vi.fn(async () => "done");
    const holding = holder.exclusively("a", async () => {
      await expect(waiter.exclusively("a", work, AbortSignal.timeout(150))).rejects.toThrow(/timeout/);
      expect(work).not.toHaveBeenCalled();
      expect(await waiter.exclusively("ab", work)).toBe("done");
      throw new Error("The work failed.");
    });
    await expect(holding).rejects.toThrow("The work failed.");
    expect(await waiter.exclusively("a", work)).toBe("done");
  });

  test("passes on when its holder stalls, who may then not commit", async () => {
    const [holder, waiter] = await handles(2);
    await holder.exclusively("a", async () => {
      await holder.confirmLock("a");
      vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + LEASE_MS + 1_000 });
      await waiter.exclusively("a", () => waiter.confirmLock("a"));
      await expect(holder.confirmLock("a")).rejects.toThrow("taken over");
    });
  });
});

test("a claim is posted again if another writer creates the table under it", async () => {
  const [path, loaded] = [folder(), await library()];
  const connect = () => loaded.lancedb.connect(path, { readConsistencyInterval: 0 });
  const database = new Database(loaded, await connect(), connect, "The store");
  await database.exclusively("notes", async () => {});
  // A handle that does not look for new versions meets the replacement only as it commits.
  const stale = await (await loaded.lancedb.connect(path)).openTable("notes-lock");
  await (await connect()).createEmptyTable("notes-lock", await stale.schema(), { mode: "overwrite" });
  vi.spyOn(database, "ensure").mockResolvedValueOnce(stale);
  expect(await database.exclusively("notes", async () => "held")).toBe("held");
});
