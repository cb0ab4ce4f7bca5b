import { MemorySaver } from "@langchain/langgraph";
import { describe, expect, it } from "vitest";
import { nemori } from "../backends/methods/nemori.js";
import { idsOf, STATUSES } from "../core/record.js";
import { answer, inMemory, type ManageOptions, manage } from "../index.js";
import { sampleHistory } from "../ingest/sample.js";
import { localReasoner } from "../models/local/reasoner.js";
import { script } from "../test/support/methods/nemori.js";
import { scripted } from "../test/support/methods/scripted.js";
import { replaying } from "../test/support/recorded-runs.js";
import { graph } from "./text2mem.js";

const now = "2025-10-20T09:00:00Z";
const history = await sampleHistory();
const on = (op, ids: string | string[], args?) => ({ op, target: { ids: [ids].flat() }, args });

async function sample() {
  const store = inMemory({ embeddings: false });
  await store.add(history);
  return {
    store,
    run: (request, options: ManageOptions = {}) => manage(request, store, { now, confirm: true, ...options }),
    get: async (id: string) => (await store.get([id]))[0],
    all: () => store.scan({ status: STATUSES }),
  };
}

describe("confirmation", () => {
  const cello = { search: "cello" };

  it.each([
    ["applied", "a limited change", [{ op: "demote", target: { ...cello, limit: 1 } }]],
    ["unchanged", "a read of everything", [{ op: "retrieve", target: { all: true } }]],
    ["unconfirmed", "a change with no limit", [{ op: "demote", target: cello }]],
    ["unconfirmed", "a delete", [on("delete", "t1")]],
    ["unconfirmed", "a merge that deletes", [on("merge", ["t1", "t2"], { originals: "delete" })]],
    ["unconfirmed", "an expiry that erases", [on("expire", "t1", { at: "P1D", action: "erase" })]],
    ["unconfirmed", "lifting a lock", [on("lock", "t9", { mode: "none" })]],
    ["unconfirmed", "a change to all that was retrieved", "show everything, then tag it as seen"],
  ])("without it, the status is %s for %s", async (status, _, request) => {
    const { run } = await sample();
    await run([on("lock", "t9", { mode: "append_only" })]);
    expect((await run(request, { confirm: undefined })).status).toBe(status);
  });

  it("writes only what was previewed, whatever is added meanwhile", async () => {
    const { store, run, get } = await sample();
    const confirm = async () => (await store.add({ id: "late", text: "A new cello." })).length > 0;
    expect(idsOf((await run("delete the cello", { confirm })).changes).sort()).toEqual(["t67", "t98"]);
    expect((await get("late")).status).toBeUndefined();
  });

  it("writes no digest of a record that was forgotten after the preview", async () => {
    const { store, run } = await sample();
    const confirm = async () => (await store.forget({ ids: "t9" })).length > 0;
    const plan = [on("summarize", ["t9", "t10"]), on("delete", "t1")];
    await expect(run(plan, { confirm })).rejects.toThrow('"t9" changed after the preview');
    expect(await store.scan({ or: [{ kind: "digest" }, { status: "deleted" }] })).toEqual([]);
  });

  it("can stop before execute and resume, and the thread's next command is not confirmed", async () => {
    const { store, get } = await sample();
    const paused = graph.builder.compile({ checkpointer: new MemorySaver(), interruptBefore: ["execute"] });
    const thread = { configurable: { thread_id: "1" }, context: { backend: store } };
    await paused.invoke({ request: "delete t1" }, { ...thread, context: { backend: store, confirm: true } });
    expect((await get("t1")).status).toBeUndefined();
    await paused.invoke(null, thread);
    expect((await get("t1")).status).toBe("deleted");
    expect(await paused.invoke({ request: "delete t2" }, thread)).toMatchObject({ status: "unconfirmed" });
  });
});

describe("rules on records", () => {
  it("an append-only lock allows only additions", async () => {
    const { run, get } = await sample();
    await run([on("lock", "t67", { mode: "append_only" }), on("update", "t67", { append: "Rented." })]);
    expect((await get("t67")).text).toBe("The cello.\nRented.");
    await expect(run([on("update", "t67", { text: "The viola." })])).rejects.toThrow("is locked");
  });

  it("a locked digest protects the records that it rests on", async () => {
    const { run } = await sample();
    await run("summarize t9 and t10, then lock it");
    await expect(run("erase t9")).rejects.toThrow(/"digest:\w+" is locked/);
  });

  it("an expiry waits for a lock to end", async () => {
    const { run } = await sample();
    await run([on("expire", "t1", { at: "P1D" }), on("lock", "t1", { until: "2025-12-01" })]);
    expect((await run([], { now: "2025-11-30" })).expired).toEqual([]);
    expect((await run([], { now: "2025-12-01" })).changes).toMatchObject([{ after: { status: "archived" } }]);
  });

  it("a reminder is given once each time, however many were missed", async () => {
    const { run } = await sample();
    await run([on("promote", "t126", { remindAt: "2025-11-01", remindEvery: "P1Y" })]);
    const due = [];
    for (const now of ["2025-10-31", "2025-11-01", "2025-11-02", "2030-01-01", "2030-10-31", "2030-11-01"]) {
      due.push((await run([], { now })).reminders.length);
    }
    expect(due).toEqual([0, 1, 0, 1, 0, 1]);
  });

  it("what is made from records is as private as they are", async () => {
    const { run } = await sample();
    await run([on("update", "t9", { readers: ["tomas", "ana"], writers: ["tomas"] })]);
    const digests = [{ op: "retrieve", target: { filter: { kind: "digest" } } }];
    await run([on("summarize", ["t9", "t10"])]);
    expect((await run(digests, { actor: "ana" })).records).toHaveLength(1);
    expect((await run(digests, { actor: "zed" })).records).toEqual([]);
    await expect(run("delete t9", { actor: "ana" })).rejects.toThrow('ana may not change "t9"');
    await expect(run("delete id t9", { actor: "zed" })).rejects.toThrow("no record has the id");
  });

  it("one text cannot overwrite several records", async () => {
    const { run } = await sample();
    await expect(run([on("update", ["t1", "t2"], { text: "Hi." })])).rejects.toThrow("for one record, but 2 match");
  });

  it("refuses rules from a later release", async () => {
    const { store, run, get } = await sample();
    await store.write({ put: [{ ...(await get("t1")), payload: { text2mem: { format: 2 } } }] });
    await expect(run("delete t1")).rejects.toMatchObject({ code: "STORE_FORMAT" });
  });
});

describe("targets", () => {
  it("without a model, falls back on a subject's last word, and says so", async () => {
    const { run } = await sample();
    const { changes, warnings } = await run("archive everything about the old flat");
    expect([idsOf(changes), warnings]).toMatchObject([["t97"], [{ code: "LOOSE_MATCH" }]]);
    expect(await run("delete the submarine")).toMatchObject({ changes: [], warnings: [{ code: "NOTHING_MATCHED" }] });
  });

  it("finds a speaker whom a search for the request does not", async () => {
    const { store, run } = await sample();
    await store.add({ id: "hi", speaker: "Mary O'Neil", text: "Hello." });
    expect(idsOf((await run("archive what mary O'Neil said")).changes)).toEqual(["hi"]);
  });

  it("reaches every match of a subject, past one search's usual size", async () => {
    const { store, run } = await sample();
    await store.add(Array.from({ length: 240 }, (_, index) => `Invoice ${index} is paid.`));
    expect((await run("archive invoices")).changes).toHaveLength(240);
  });

  it("lets a step find what an earlier one made, and miss what it hid", async () => {
    const { run } = await sample();
    const note = { op: "encode", args: { text: "A cello needs rosin." } };
    const { records } = await run([
      note,
      on("delete", "t67"),
      { op: "retrieve", target: { search: "cello", limit: 2 } },
    ]);
    expect(records.map(({ text }) => text)).toEqual([note.args.text, "At last! Was it the damp or the cello?"]);
  });
});

describe("beside the rest", () => {
  it("answer cites a merged record, and nothing that was deleted", async () => {
    const { store, run } = await sample();
    const model = localReasoner({ reader: false, reranker: false });
    const cited = async () =>
      idsOf((await answer("What is Tomas allergic to?", store, { model, controller: "direct" })).citations);
    await run("merge t7 and t9");
    expect(await cited()).toEqual([expect.stringMatching(/^merged:/)]);
    await run("delete t9");
    expect(await cited()).toEqual([]);
  });

  it("a memory method rewrites what an update outdated, but not what was erased for its own sake", async () => {
    const store = inMemory({ embeddings: false });
    const memory = nemori(store, { model: scripted(script) });
    const episodes = async () => {
      await memory.flush();
      return store.scan({ kind: "episode" });
    };
    await memory.add(history.slice(65, 68));
    await episodes();
    await manage([on("update", "t67", { text: "The viola." })], store);
    const [episode, ...others] = await episodes();
    expect([episode.text, others]).toEqual([expect.stringContaining("viola"), []]);
    await manage([on("delete", episode.id, { hard: true })], store, { confirm: true });
    expect(await episodes()).toEqual([]);
    await expect(manage("delete t67", memory)).rejects.toThrow("the store beneath it");
  });
});

describe("with a chat model's recorded replies", () => {
  async function replay(request: string, options: ManageOptions = {}) {
    const { memory: store, options: recorded, requests } = await replaying("text2mem", request);
    return { store, requests, result: await manage(request, store, { ...recorded, confirm: true, ...options }) };
  }
  const changed = ({ changes }) => Object.fromEntries(changes.map(({ id, after }) => [id, after]));

  it("archives a subject's records, and shows the planner none of their words", async () => {
    const { result, requests } = await replay("archive everything about the old flat");
    expect(changed(result)).toMatchObject({ t97: { status: "archived" } });
    expect(changed(result)).not.toHaveProperty("t109");
    expect(Object.keys(requests[0].sections)).toEqual(["now", "speakers", "request"]);
  });

  it("rewrites only the record that a correction affects", async () => {
    const { result } = await replay("The kayak actually cost 400 euros, not 450. Fix that.");
    expect(result.changes.map(({ after }) => after?.text.slice(0, 9))).toEqual(["400 euros", "450 euros"]);
  });

  it("gives a dry run's plan, which makes the same changes with no model", async () => {
    const request = "The kayak actually cost 400 euros, not 450. Fix that.";
    const { store, result } = await replay(request, { dryRun: true });
    const again = await manage(JSON.parse(JSON.stringify(result.operations)), store, { now });
    expect([again.status, again.changes, again.usage.modelCalls]).toEqual(["applied", result.changes, 0]);
  });

  it("splits by topic", async () => {
    const { store } = await replay("t65 covers two different things, pull them apart");
    expect(await store.scan({ kind: "part" })).toMatchObject([{ sources: ["t65"] }, { sources: ["t65"] }]);
  });

  it("infers tags", async () => {
    const { result } = await replay("Put some sensible tags on what was said on 2 March");
    expect(changed(result).t11.tags).not.toEqual([]);
    expect(Object.keys(changed(result))).toEqual(idsOf(history.slice(10, 19)));
  });

  it("passes on why a request cannot be planned", async () => {
    await expect(replay("Tidy it up a bit")).rejects.toThrow(/^Nothing was changed\. .*which/);
  });

  it("fails when its budget ends before the plan does", async () => {
    const budget = { modelCalls: 1 };
    await expect(replay("archive everything about the old flat", { budget })).rejects.toMatchObject({
      code: "BUDGET_SPENT",
    });
  });
});
