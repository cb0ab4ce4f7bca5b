import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { found, ids } from "../../backends/conformance/check.js";
import type { ScopedStore, Store } from "../../core/backend.js";
import { STATUSES } from "../../core/record.js";
import { HashEmbeddings } from "./embeddings.js";

/** Checks a copy of a format 1 fixture. Every store's holds the same records. `holds` looks for text in its storage. */
export async function checkFormat1(
  open: (embeddings: HashEmbeddings) => Promise<ScopedStore>,
  holds: (text: string) => Promise<boolean>,
) {
  const records = JSON.parse(readFileSync(new URL("../fixtures/lance-format-1/records.json", import.meta.url), "utf8"));
  await expect(open(new HashEmbeddings({ model: "other" }))).rejects.toThrow("16 dimensions");
  const store = await open(new HashEmbeddings({ dimension: 16 }));
  const scope = store.scope("user-7").scope("work");
  const warnings = [];
  const listed = () => store.scopes({ onWarning: (warning) => warnings.push(warning) });

  expect(await listed()).toEqual([]);
  expect(await store.scan({ status: STATUSES })).toEqual(records.root);
  expect(await scope.scan({ status: STATUSES })).toEqual(records.scoped);
  // Reading the scope has given it its name.
  expect(await listed()).toEqual(["user-7"]);
  expect(warnings).toMatchObject([{ code: "UNNAMED_SCOPES", count: 1 }]);
  expect(await scope.scan({ status: STATUSES })).toEqual(records.scoped);
  for (const [query, id] of Object.entries({
    adopting: "cat",
    buy: "boat",
    寿司: "sushi",
    zurich: "sushi",
    "🐈": "sushi",
  })) {
    expect(await found(store, query, { mode: "lexical", k: 1 })).toEqual([id]);
  }
  const [nearest] = await store.search("The observatory offered me a job.", { mode: "semantic" });
  expect(nearest).toMatchObject({ id: "job", similarity: expect.closeTo(1) });
  expect((await scope.search("The heron is back."))[0]).toMatchObject({ id: "own", similarity: expect.closeTo(1) });
  expect(ids(await store.scan({ happened: { to: "2026-03-02" } }))).toEqual(["cat"]);
  expect(ids(await store.scan({ metadata: { stars: 5 } }))).toEqual(["boat"]);
  expect(ids(await store.scan({ tags: "boats", linksTo: "leak", status: "superseded" }))).toEqual(["fact"]);

  await store.add({ id: "new", session: "summer", text: "Patched it." });
  expect(await store.get(["new"])).toMatchObject([{ sequence: 2 }]);
  expect(await holds("second-hand")).toBe(true);
  expect(await store.forget({ ids: "boat" })).toEqual(["boat", "fact"]);
  expect(await holds("second-hand")).toBe(false);
  await checkOldDates(store.scope("dates"));
}

/** Format 1 was released with a resolver that could give a date the wrong year. */
async function checkOldDates(store: Store) {
  const day = (date: string, phrase: string) => {
    const from = new Date(date);
    const to = new Date(from.getTime() + 86_400_000);
    return { from: from.toISOString(), to: to.toISOString(), granularity: "day" as const, certain: true, phrase };
  };
  const text = "I'm happy after passing the test on March 12.";
  const turn = { kind: "turn", text, at: "2026-03-15T10:00:00.000Z" };
  const own = { ...turn, id: "own", sources: ["own"], happened: [day("2019-03-12", "March 12")] };
  const old = { ...turn, id: "old", sources: ["old"], happened: [day("2027-03-12", "March 12")] };
  await store.write({ put: [old, own] });

  const corrected = { ...old, happened: [day("2026-03-12", "March 12")] };
  expect(await store.scan()).toEqual([corrected, own]);
  expect(await store.get(["old"])).toEqual([corrected]);
  expect(await store.search("test", { filter: { ids: "old" } })).toMatchObject([corrected]);

  // Filters go by what is stored, until the turns are written back.
  const thatMarch = { happened: { from: "2026-03-01", to: "2026-04-01" } };
  expect(await store.scan(thatMarch)).toEqual([]);
  await store.write({ put: await store.scan({ kind: "turn", happened: {} }) });
  expect(await store.scan(thatMarch)).toEqual([corrected]);
  expect(await store.scan({ happened: { from: "2027-01-01" } })).toEqual([]);
}
