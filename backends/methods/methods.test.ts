import { afterAll, describe, expect, test } from "vitest";
import { answer } from "../../answer.js";
import type { Memory } from "../../core/backend.js";
import { RecollectError } from "../../core/errors.js";
import { STATUSES } from "../../core/record.js";
import { controllers } from "../../graphs/runtime/registry.js";
import { localModels } from "../../models/local/reasoner.js";
import { HashEmbeddings } from "../../test/support/embeddings.js";
import { filesHolding, scratch } from "../../test/support/folders.js";
import { scriptedOptions } from "../../test/support/methods/scripted.js";
import { turnIdsOf } from "../../test/support/methods/turns.js";
import { newSchema, postgresServer } from "../../test/support/servers.js";
import { conformance, type Subject } from "../conformance/index.js";
import { inMemory } from "../stores/in-memory.js";
import { lance } from "../stores/lance.js";
import { postgres } from "../stores/postgres.js";
import { METHOD_NAMES, methods, withMethod } from "./registry.js";

const { folder, remove } = scratch();
afterAll(remove);

let started: ReturnType<typeof postgresServer> | undefined;
const server = () => (started ??= postgresServer());
afterAll(async () => (await started)?.stop());

const embeddings = new HashEmbeddings();
const store = () => inMemory({ embeddings });

/** One topic recurs often enough for any method to write about it. Only the turn "secret" says "Quillon". */
const TURNS = [
  ...["dawn", "noon", "dusk", "Easter", "length", "speed"].map((word, index) => ({
    id: index === 2 ? "secret" : `lake-${index}`,
    speaker: "user",
    session: "spring",
    at: `2026-03-02T18:0${index}:00Z`,
    text: `I love to paddle my red sea kayak on the cold lake at ${index === 2 ? "Quillon" : word}.`,
  })),
  { id: "ask", speaker: "assistant", session: "summer", at: "2026-06-10T09:00:00Z", text: "How is work?" },
  { id: "job", speaker: "user", session: "summer", at: "2026-06-10T09:01:00Z", text: "I work at the observatory." },
];
const IDS = TURNS.map(({ id }) => id);

/*
 * The methods share one wrapper, so the conformance checks are dealt out among them. Each also takes the checks that
 * its own search and records could fail. Every store passes the suite by itself, so LanceDB and PostgreSQL get only
 * the checks that need a second handle, and one whole life of each method. CONFORMANCE=full runs everything everywhere.
 */
const OWN_CHECKS = /^(?:filtering|forgetting|reading: (?:search|every record|an empty))/;

const DURABLE = [
  ["LanceDB", folder, (path) => lance(path, { embeddings }), filesHolding],
  ["PostgreSQL", newSchema, async (schema) => postgres((await server()).pool, { schema, embeddings }), undefined],
];

/** Controllers' local forms with no model at all, as what is tested is how they read a method. */
const byWords = {
  kind: "local" as const,
  judge: async (judgment, input, meter) =>
    judgment.local(input, localModels(meter, { embedder: false, reader: false, reranker: false })),
};

const everything = (memory: Memory) => memory.scan({ status: STATUSES });
const derived = async (memory: Memory) =>
  (await everything(memory)).filter(({ kind }) => kind !== "turn" && kind !== "progress");
const contents = async (memory: Memory) =>
  (await derived(memory)).map(({ kind, text, sources, status }) => [kind, text, sources, status].join("|")).sort();
const failing = (code: "MODEL_UNAVAILABLE" | "MODEL_REPLY") => ({
  kind: "chat" as const,
  judge: () => Promise.reject(new RecollectError(code, "Scripted fault.")),
});

describe.each(METHOD_NAMES)("%s", async (name) => {
  const method = await methods[name]();
  const options = await scriptedOptions(name);
  const open = (base = store(), more = {}) => method(base, { ...options(), ...more });
  async function filled(base = store()) {
    const memory = open(base);
    await memory.add(TURNS);
    await memory.flush();
    return memory;
  }
  let expected: Promise<string[]> | undefined;
  const undisturbed = () => (expected ??= filled().then(contents));
  const strict = { onWarning: ({ code, message }) => code === "INGESTION_FAILED" && expect.fail(message) };

  async function conform(subject: Subject, isDealt: (index: number, check: string) => boolean) {
    for (const [index, check] of conformance({ ...subject, extended: true }).entries()) {
      if (process.env.CONFORMANCE !== "full" && !isDealt(index, check.name)) continue;
      await check.run().catch((cause) => Promise.reject(new Error(check.name, { cause })));
    }
  }
  const isMine = (index: number) => METHOD_NAMES[index % METHOD_NAMES.length] === name;

  test("passes the conformance suite in memory", () =>
    conform({ open: () => open(store(), strict) }, (index, check) => isMine(index) || OWN_CHECKS.test(check)));

  describe.each(DURABLE)("on %s", (_, newPlace, storeAt, holding) => {
    test("passes the conformance suite", async () => {
      const places = new Map<Memory, string>();
      const at = async (place: string) => {
        const memory = open(await storeAt(place), strict);
        places.set(memory, place);
        return memory;
      };
      await conform(
        { open: () => at(newPlace()), reopen: (memory) => at(places.get(memory)) },
        (index, check) => isMine(index) && check.startsWith("sharing:"),
      );
    });

    test("keeps pending work and records across reopening, finds them, and erases them", async () => {
      const place = newPlace();
      const first = open(await storeAt(place), { budget: { modelCalls: 0 }, onWarning: () => {} });
      await first.add(TURNS);
      await first.close();
      const second = open(await storeAt(place));
      expect((await second.flush()).pending).toBe(0);
      const before = await derived(second);
      expect(await contents(second)).toEqual(await undisturbed());
      await second.close();
      const third = open(await storeAt(place));
      expect([(await third.flush()).processed, await derived(third)]).toEqual([0, before]);
      const found = await third.search("kayak at Quillon");
      expect(turnIdsOf(found.filter(({ kind }) => kind !== "turn"))).toContain("secret");
      await third.forget({ ids: "secret" });
      expect(JSON.stringify(await everything(third))).not.toMatch(/quillon/i);
      await third.close();
      if (holding) expect(holding(place, "Quillon")).toEqual([]);
    });
  });

  test("derives records that name their turns, counts the cost, and does nothing twice", async () => {
    const memory = await filled();
    const [before, usage] = [await everything(memory), memory.usage()];
    const active = (await derived(memory)).filter(({ status = "active" }) => status === "active");
    expect(active).not.toEqual([]);
    for (const { sources } of active) expect(sources.length > 0 && sources.every((id) => IDS.includes(id))).toBe(true);
    expect(Math.min(usage.modelCalls, usage.inputTokens, usage.outputTokens)).toBeGreaterThan(0);

    await memory.add(TURNS);
    expect(await memory.flush()).toMatchObject({ processed: 0, pending: 0 });
    expect([await everything(memory), memory.usage()]).toEqual([before, usage]);
  });

  test.each(["MODEL_UNAVAILABLE", "MODEL_REPLY"] as const)("reports %s and loses nothing", async (code) => {
    const base = store();
    const warnings = [];
    const broken = open(base, { model: failing(code), onWarning: (warning) => warnings.push(warning.code) });
    expect(await broken.add(TURNS)).toEqual(IDS);
    expect(warnings).toContain("INGESTION_FAILED");
    await expect(broken.flush()).rejects.toMatchObject({ code });
    expect((await broken.search("observatory", { filter: { kind: "turn" } }))[0].id).toBe("job");

    const mended = open(base);
    expect((await mended.flush()).pending).toBe(0);
    expect(await contents(mended)).toEqual(await undisturbed());
  });

  test("without a chat model, stores the turns and says what it needs", async () => {
    const memory = open(store(), { model: "local" });
    await expect(memory.add(TURNS)).rejects.toMatchObject({ code: "MODEL_REQUIRED" });
    expect((await memory.search("observatory"))[0].id).toBe("job");
  });

  test("stops at its budget or signal, and goes on from there", async () => {
    const warnings = [];
    const memory = open(store(), { onWarning: (warning) => warnings.push(warning.code) });
    await memory.add(TURNS, { budget: { modelCalls: 0 } });
    expect(warnings).toContain("BUDGET_SPENT");
    expect((await memory.flush({ budget: { modelCalls: 1 } })).usage.modelCalls).toBe(1);
    await memory.flush();
    expect(await contents(memory)).toEqual(await undisturbed());

    const stop = new AbortController();
    const judge = (...call) => {
      stop.abort(new Error("Stop."));
      return options().model.judge(...call);
    };
    const stopped = open(store(), { model: { kind: "chat", judge } });
    await expect(stopped.add(TURNS, { signal: stop.signal })).rejects.toThrow("Stop.");
    expect(await stopped.get(IDS)).toHaveLength(IDS.length);
  });

  test.each([
    ["forgetting", (memory) => memory.forget({ ids: "secret" })],
    ["forgetting in the bare store", (_, base) => base.forget({ ids: "secret" })],
    ["replacing", (memory) => memory.add({ id: "secret", text: "Never mind." }, { onWarning: () => {} })],
  ])("%s a turn leaves no trace of it, and the rest is rebuilt", async (_, erase) => {
    const base = store();
    const memory = await filled(base);
    expect((await derived(memory)).flatMap(({ sources }) => sources)).toContain("secret");
    await erase(memory, base);
    expect(JSON.stringify(await everything(base))).not.toMatch(/quillon/i);
    await memory.flush();
    expect(JSON.stringify(await everything(base))).not.toMatch(/quillon/i);
    expect((await memory.scan({ not: { kind: "turn" } })).flatMap(({ sources }) => sources)).toContain("lake-1");
    const rebuilt = await contents(memory);
    expect(rebuilt).toEqual([...new Set(rebuilt)]);
  });

  test("search honours filter and exclude", async () => {
    const memory = await filled();
    const found = await memory.search("kayak on the lake", { k: 20 });
    const exclude = found.filter((_, index) => index % 2 === 0).map(({ id }) => id);
    const rest = await memory.search("kayak on the lake", { k: 20, exclude });
    expect(rest.length > 0 && rest.every(({ id }) => !exclude.includes(id))).toBe(true);
    const summer = await memory.search("kayak or observatory", { filter: { session: "summer" } });
    expect(new Set(summer.map(({ session }) => session))).toEqual(new Set(["summer"]));
  });

  test("shares a store with another method", async () => {
    const base = store();
    const otherName = METHOD_NAMES[(METHOD_NAMES.indexOf(name) + 1) % METHOD_NAMES.length];
    await (await withMethod(otherName, base, (await scriptedOptions(otherName))())).add(TURNS);
    expect(await contents(await filled(base))).toEqual(await undisturbed());
  });

  test("answers under every controller", async () => {
    const memory = await filled();
    for (const controller of Object.keys(controllers)) {
      const { evidence } = await answer("Where does the user work?", memory, { controller, model: byWords });
      expect([controller, turnIdsOf(evidence).includes("job")]).toEqual([controller, true]);
    }
  });
});
