import { cpSync, utimesSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { STATUSES } from "../../core/record.js";
import { manage } from "../../manage.js";
import { filesHolding, filesIn, scratch } from "../../test/support/folders.js";
import { HISTORY, ids } from "../conformance/check.js";
import { inMemory } from "./in-memory.js";
import { library } from "./lance/library.js";
import { lance } from "./lance.js";

const { folder, remove } = scratch();
afterAll(remove);
const lexical = { embeddings: false } as const;
const on = (op, targets: string, args?) => ({ op, target: { ids: targets.split(" ") }, args });

describe("the originals of a merge", () => {
  const last = (op, args?) => ({ op, target: { step: 1 }, args });
  async function merged(plan) {
    const store = inMemory(lexical);
    await store.add(["a", "b", "c", "d"].map((id) => ({ id, text: `Line ${id} starts. Line ${id} ends.` })));
    await manage(plan, store, { confirm: true });
    return store;
  }
  const erasures = {
    forget: (store) => store.forget({ ids: "c" }),
    "a hard delete": (store) => manage([on("delete", "c", { hard: true })], store, { confirm: true }),
    "a delete": (store) => manage([on("delete", "c")], store, { confirm: true }),
  };

  describe.each(Object.entries(erasures))("after %s of one of them", (_, erase) => {
    test.each([
      ["come back", [on("merge", "a b c")], "a b d"],
      ["come back if it deleted them", [on("merge", "a b c", { originals: "delete" })], "a b d"],
      ["come back from a merge that was split", [on("merge", "a b c"), last("split")], "a b d"],
      ["stay hidden if a person deleted the merge", [on("merge", "a b c"), last("delete")], "d"],
      [
        "stay hidden if a person hid them",
        [on("merge", "a b c", { originals: "keep" }), on("demote", "a", { archive: true })],
        "b d",
      ],
    ])("%s", async (_, plan, inSight) => {
      const store = await merged(plan);
      await erase(store);
      expect(ids(await store.scan()).join(" ")).toBe(inSight);
    });
  });

  test("stay hidden if the merged record is forgotten for its own sake", async () => {
    const store = await merged([on("merge", "a b c")]);
    await store.forget({ kind: "merged" });
    expect(ids(await store.scan())).toEqual(["d"]);
  });
});

test("a turn that was updated or anonymised before it went is known by its first words", async () => {
  const store = inMemory(lexical);
  await store.add(HISTORY);
  const expiry = on("expire", "cat", { at: "2030-01-01", action: "anonymise" });
  await manage([on("update", "job", { text: "No job." }), expiry], store, { confirm: true, now: "2029-01-01" });
  await manage([], store, { now: "2031-01-01" });
  await store.forget({ ids: "job" });
  await store.add(HISTORY, { skipErased: true });
  expect(JSON.stringify(await store.scan({ status: STATUSES }))).not.toMatch(/observatory|Miso/);
});

test("anonymising leaves no name in a payload, and no method's record without its own", async () => {
  const store = inMemory(lexical);
  const note = { kind: "note", text: "the vet is Quillon", sources: [], payload: { vet: "Quillon" } };
  await store.write({
    put: [
      { ...note, id: "own" },
      { ...note, id: "derived", tags: ["method", "method:notes"] },
    ],
  });
  const expiry = on("expire", "own derived", { at: "2030-01-01", action: "anonymise" });
  await manage([expiry], store, { confirm: true, now: "2029-01-01" });
  await manage([], store, { now: "2031-01-01" });
  const left = await store.scan({ status: STATUSES, kind: "note" });
  expect(left).toMatchObject([{ id: "own", text: "the vet is […]" }]);
  expect(JSON.stringify(left)).not.toContain("Quillon");
});

describe("on LanceDB", () => {
  test("forget clears files whose times lie ahead, and its marks hold no id, speaker or session", async () => {
    const path = folder();
    const store = await lance(path, lexical);
    await store.add([...HISTORY, { id: "zq-id", speaker: "zq-speaker", session: "zq-session", text: "zq-text" }]);
    const ahead = new Date(Date.now() + 3_600_000);
    for (const file of filesIn(path)) utimesSync(file, ahead, ahead);
    await store.forget({ ids: "zq-id" });
    expect(filesHolding(path, "zq-")).toEqual([]);
    expect(ids(await (await lance(path, lexical)).scan())).toEqual(ids(HISTORY));
  });

  test("forget clears what release 0.1 left behind while it reported success", async () => {
    const path = folder();
    const store = await lance(path, lexical);
    await store.add(HISTORY);
    const connection = await (await library()).lancedb.connect(path);
    const table = await connection.openTable((await connection.tableNames()).find((name) => name.startsWith("scope-")));
    await table.delete("id = 'job'");
    await table.update({ where: "id = ''", values: { record: '{"documents":4,"writes":2,"residue":false}' } });
    expect(await store.forget({ ids: "job" })).toEqual([]);
    expect(filesHolding(path, "offered me")).toEqual([]);
  });

  test.each([
    ["the same plan", (store, plan) => manage(plan, store, { confirm: true }), false],
    ["any use after a restart", (store) => store.scan(), true],
  ])("a hard delete that stopped after its write is finished by %s", async (_, resume, restarts) => {
    const path = folder();
    const store = await lance(path, lexical);
    await store.add(HISTORY);
    const plan = [{ op: "delete", target: { filter: { speaker: "Cy" } }, args: { hard: true } }];
    await manage(plan, { ...store, forget: async () => [] }, { confirm: true });
    expect(filesHolding(path, "stern")).not.toEqual([]);
    const next = restarts ? await lance(path, lexical) : store;
    await resume(next, plan);
    await next.close();
    expect(filesHolding(path, "stern")).toEqual([]);
  });

  test("an erased scope leaves neither its words nor its name", async () => {
    const path = folder();
    const store = await lance(path, lexical);
    const person = store.scope("zq@example.com");
    for (const scope of [person, person.scope("zq-work")]) await scope.add("zq-text");
    expect(await store.forgetScope("zq@example.com")).toBe(2);
    await person.scan();
    expect(await person.add("zq-text", { skipErased: true })).toEqual([]);
    await store.close();
    expect(filesHolding(path, "zq@").concat(filesHolding(path, "zq-"))).toEqual([]);
  });

  test("forgetScope says when scopes without names may be nested in it", async () => {
    const path = folder();
    cpSync(new URL("../../test/fixtures/lance-format-1/store", import.meta.url), path, { recursive: true });
    const warnings = [];
    const store = await lance(path, { ...lexical, onWarning: ({ code }) => warnings.push(code) });
    expect([await store.forgetScope("user-7"), warnings]).toEqual([0, ["UNNAMED_SCOPES"]]);
    await store.scope("user-7").scope("work").sessions();
    expect(await store.forgetScope("user-7")).toBeGreaterThan(0);
    expect([warnings.length, filesHolding(path, "heron")]).toEqual([1, []]);
  });
});

// Never change this mark: it stands for what users have stored.
test("a mark in format 1 keeps its turn out", async () => {
  const store = inMemory(lexical);
  const payload = { format: 1, erased: "2026-03-02T18:00:00.000Z", texts: ["e70d86dd07505fa8"] };
  const mark = { id: "recollect:erased:8dd9e778604ad1d0", kind: "recollect:erased", text: "recollect:erased", payload };
  await store.write({ put: [{ ...mark, status: "internal", sources: [] }] });
  expect(await store.add({ id: "m1", text: "A secret." }, { skipErased: true })).toEqual([]);
});
