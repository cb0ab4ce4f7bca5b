import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { lance } from "./backends/stores/lance.js";
import { postgres } from "./backends/stores/postgres.js";
import { idsOf, STATUSES } from "./core/record.js";
import { inMemory, type ManageOptions, manage, type Store } from "./index.js";
import { HashEmbeddings } from "./test/support/embeddings.js";
import { filesHolding, scratch } from "./test/support/folders.js";
import { newSchema, postgresServer } from "./test/support/servers.js";

const folders = scratch();
const server = await postgresServer();
afterAll(folders.remove);
afterAll(server.stop);

const embeddings = new HashEmbeddings();
const STORES = {
  "in memory": async () => inMemory({ embeddings }),
  LanceDB: () => lance(folders.folder(), { embeddings }),
  PostgreSQL: () => postgres(server.pool, { embeddings, schema: newSchema() }),
};

const TURNS = [
  { id: "mould", speaker: "Ana", text: "The old flat had mould.", at: "2026-01-10T09:00:00Z" },
  { id: "keys", speaker: "Ana", text: "I gave back the keys to the old flat yesterday.", at: "2026-02-01T09:00:00Z" },
  { id: "new", speaker: "Ana", text: "The new flat has a balcony.", at: "2026-02-02T09:00:00Z" },
  { id: "two", speaker: "Tomas", text: "I play the cello. My vet is Dr Quillon.", at: "2026-02-03T09:00:00Z" },
];
const IDS = idsOf(TURNS);
const now = "2026-03-01T09:00:00.000Z";
const on = (op, ids: string | string[], args?) => ({ op, target: { ids: [ids].flat() }, args });

describe.each(Object.entries(STORES))("on a store (%s)", (_, open) => {
  let root: Store;
  let store: Store;
  let scopes = 0;
  beforeAll(async () => {
    root = await open();
  });
  afterAll(() => root.close());
  beforeEach(async () => {
    store = root.scope(`s${scopes++}`);
    await store.add(TURNS);
  });

  const run = (request, options: ManageOptions = {}) => manage(request, store, { now, confirm: true, ...options });
  const get = async (id: string) => (await store.get([id]))[0];
  const all = () => store.scan({ status: STATUSES });
  const active = async () => idsOf(await store.scan());
  const ranked = async (query: string) => idsOf(await store.search(query));

  it("encode stores a searchable turn with its time resolved, once", async () => {
    const args = { text: "I sold the piano yesterday.", speaker: "Ana", tags: ["music"], facets: { topic: "sale" } };
    await run([{ op: "encode", args }]);
    const [found] = await store.search("piano", { filter: { tags: "music", metadata: { topic: "sale" } } });
    expect(found).toMatchObject({ kind: "turn", text: args.text, at: now, sources: [found.id] });
    expect(found.happened).toMatchObject([{ from: "2026-02-28T00:00:00.000Z" }]);
    expect(await run([{ op: "encode", args }])).toMatchObject({ status: "unchanged" });
  });

  it("update rewords a record, keeps its old words out of sight, and archives what was made from them", async () => {
    await run([on("summarize", ["new", "two"]), on("update", "new", { text: "The new flat has a terrace." })]);
    expect((await ranked("terrace"))[0]).toBe("new");
    expect(await active()).toEqual(IDS);
    expect(await store.scan({ status: "superseded" })).toMatchObject([{ text: TURNS[2].text, successor: "new" }]);
    await store.forget({ ids: "new" });
    expect(JSON.stringify(await all())).not.toContain("balcony");
  });

  it("label leaves no duplicates", async () => {
    await run([on("label", "new", { add: ["home", "sun", "home"] }), on("label", "new", { add: ["sun", "it's"] })]);
    expect((await get("new")).tags).toEqual(["home", "sun", "it's"]);
    await run([on("label", "new", { remove: ["sun"] })]);
    expect(await store.scan({ tags: "it's" })).toMatchObject([{ id: "new", tags: ["home", "it's"] }]);
  });

  it("demote lowers a record's rank and promote raises it, with its text intact", async () => {
    const [first] = await ranked("old flat");
    const before = await get(first);
    await run([on("demote", first, { weight: 0 })]);
    expect((await ranked("old flat")).indexOf(first)).toBeGreaterThan(0);
    expect(await get(first)).toEqual({ ...before, weight: 0 });
    await run([on("promote", first, { weight: 0.9 })]);
    expect((await ranked("old flat"))[0]).toBe(first);
  });

  it("archives by subject, in its own scope only, and restores", async () => {
    const other = root.scope(`other${scopes}`);
    await other.add(TURNS);
    const before = await all();
    await run("archive everything about the old flat");
    expect([await active(), idsOf(await other.scan())]).toEqual([["new", "two"], IDS]);
    await run("restore everything about the old flat");
    expect(await all()).toEqual(before);
  });

  it("merge and split keep lineage and source turns, so that forget still reaches all", async () => {
    await run([on("merge", ["mould", "keys"]), { op: "split", target: { step: 1 } }]);
    const [merged] = await store.scan({ kind: "merged", status: "archived" });
    expect(merged).toMatchObject({
      sources: ["mould", "keys"],
      links: ["mould", "keys"].map((to) => ({ type: "merged_from", to })),
    });
    const parts = await store.scan({ kind: "part" });
    expect(parts.map(({ text }) => text).sort()).toEqual([
      "I gave back the keys to the old flat yesterday (31 January 2026).",
      "The old flat had mould.",
    ]);
    for (const part of parts) {
      expect(part).toMatchObject({ sources: ["mould", "keys"], links: [{ type: "split_from", to: merged.id }] });
    }
    expect((await get("mould")).status).toBe("archived");
    await store.forget({ ids: "mould" });
    expect(idsOf(await all())).toEqual(["keys", "new", "two"]);
  });

  it("delete hides a record and what rests on it until it is restored, and a hard one erases both", async () => {
    await run([on("summarize", ["new", "two"])]);
    const before = await all();
    await run([on("delete", "two")]);
    expect(await active()).toEqual(["mould", "keys", "new"]);
    await run([on("promote", "two", { restore: true })]);
    expect(await all()).toEqual(before);
    await run([on("delete", "two", { hard: true })]);
    expect(idsOf(await all())).toEqual(["mould", "keys", "new"]);
  });

  it("lock refuses updates and deletion, leaves the record readable, and ends on time", async () => {
    await run([on("lock", "two", { reason: "medical", until: "P1D" })]);
    for (const change of [on("update", "two", { append: "Not so." }), on("delete", "two"), on("split", "two")]) {
      await expect(run([change])).rejects.toMatchObject({
        code: "REFUSED",
        message: expect.stringMatching(/is locked.*medical/),
      });
    }
    expect((await run([on("retrieve", "two")])).records).toMatchObject([{ text: TURNS[3].text }]);
    expect((await ranked("cello"))[0]).toBe("two");
    await run([on("delete", "two")], { now: "2026-03-02T09:00:00Z" });
    expect((await get("two")).status).toBe("deleted");
  });

  it("expire fires once when the clock passes it, and an expired record refuses updates", async () => {
    await run([on("expire", "new", { at: "P7D", action: "demote" })]);
    expect(await run([], { now: "2026-03-08T08:59:00Z" })).toMatchObject({ status: "unchanged", expired: [] });
    const then = { now: "2026-03-08T09:00:00Z" };
    expect(await run([], then)).toMatchObject({ status: "applied", expired: ["new"] });
    expect((await get("new")).weight).toBe(0);
    await expect(run([on("update", "new", { text: "Gone." })], then)).rejects.toThrow("has expired");
    await run([on("promote", "new", { weight: 1 })], then);
    expect(await run([], { now: "2027-01-01" })).toMatchObject({ status: "unchanged", expired: [] });
    expect((await get("new")).weight).toBe(1);
  });

  it("retrieve ranks, leaves out what is hidden or not the actor's, and gives only the fields asked for", async () => {
    await run([on("delete", "mould"), on("update", "keys", { readers: ["ana"] })]);
    const request = [{ op: "retrieve", target: { search: "old flat keys", limit: 1 }, args: { fields: ["speaker"] } }];
    expect((await run(request, { actor: "ana" })).records).toEqual([{ id: "keys", speaker: "Ana" }]);
    expect((await run(request, { actor: "tomas" })).records).toEqual([{ id: "new", speaker: "Ana" }]);
  });

  it("summarize stores a focused digest within its limit, with references", async () => {
    await run([{ op: "summarize", target: { all: true }, args: { focus: "balcony", maxTokens: 12 } }]);
    const [digest] = await store.scan({ kind: "digest", linksTo: "new" });
    expect(digest).toMatchObject({ text: expect.stringContaining("balcony"), sources: IDS });
    expect(digest.text.length).toBeLessThan(50);
  });

  it("changes nothing on a dry run, unconfirmed, or when a plan fails midway", async () => {
    await run([on("lock", "two")]);
    const before = await all();
    const start = [
      { op: "encode", args: { text: "Hi." } },
      on("merge", ["mould", "keys"]),
      on("delete", "new", { hard: true }),
    ];

    const preview = await run(start, { dryRun: true });
    expect([preview.status, preview.changes.length]).toEqual(["preview", 5]);
    const global = [{ op: "label", target: { all: true, limit: 2 }, args: { add: ["x"] } }];
    expect((await run(global, { confirm: undefined })).status).toBe("unconfirmed");
    expect((await run(start, { confirm: () => false })).status).toBe("unconfirmed");
    await expect(run([...start, on("delete", "two")])).rejects.toThrow(/^operation 4 \(delete\): "two" is locked/);
    await expect(run([...start, on("demote", "new")])).rejects.toThrow('no record has the id "new"');

    const stop = new AbortController();
    function confirm() {
      stop.abort(new Error("Stopped."));
      return true;
    }
    await expect(run(start, { signal: stop.signal, confirm })).rejects.toThrow("Stopped.");
    expect(await all()).toEqual(before);
  });
});

it("changes nothing if the store refuses the write", async () => {
  const failing = new HashEmbeddings();
  const store = await lance(folders.folder(), { embeddings: failing });
  await store.add(TURNS);
  const before = await store.scan({ status: STATUSES });
  failing.embedDocuments = async (texts) => texts.map(() => [Number.NaN]);
  const plan = [on("delete", "new", { hard: true }), on("merge", ["mould", "keys"])];
  await expect(manage(plan, store, { confirm: true })).rejects.toMatchObject({
    code: expect.stringMatching(/VECTOR|EMBEDDER/),
  });
  expect(await store.scan({ status: STATUSES })).toEqual(before);
  await store.close();
});

it.each([
  ["a hard delete", on("delete", "two", { hard: true })],
  ["an expiry that erases", on("expire", "two", { at: "P1D", action: "erase" })],
  ["an expiry that anonymises", on("expire", "two", { at: "P1D", action: "anonymise" })],
])("leaves a name in none of LanceDB's files after %s", async (_, operation) => {
  const folder = folders.folder();
  const store = await lance(folder, { embeddings });
  await store.add(TURNS);
  await manage([on("split", "two", { originals: "keep" })], store);
  expect(filesHolding(folder, "Quillon")).not.toEqual([]);
  await manage([operation], store, { now, confirm: true });
  await manage([], store, { now: "2026-04-01" });
  await store.close();
  expect(filesHolding(folder, "Quillon")).toEqual([]);
});
