import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { lance } from "../../backends/stores/lance.js";
import { history } from "../../test/support/eval-data.js";
import { scratch } from "../../test/support/folders.js";
import { startStudio } from "../../test/support/studio.js";
import { controllers } from "./registry.js";
import { studio } from "./studio.js";

const root = new URL("../../", import.meta.url);
const config = JSON.parse(readFileSync(new URL("langgraph.json", root), "utf8"));
const entries = Object.entries<string>(config.graphs).map(([name, spec]) => {
  const [file = "", symbol = ""] = spec.split(":");
  return { name, symbol, path: fileURLToPath(new URL(file, root)) };
});
const graphOf = async (name: string) => {
  const { path = "", symbol = "" } = entries.find((entry) => entry.name === name) ?? {};
  return (await import(path))[symbol];
};

it.each(Object.entries(controllers))("langgraph.json serves the controller %s under its name", async (name, load) => {
  expect(Object.keys(config.graphs)).toContain(name);
  expect(await graphOf(name)).toBe((await load()).graph);
});

it("studio() refuses an unknown name", async () => {
  await expect(studio("memr4")).rejects.toThrow(/"memr4" is not a controller.*memr3/);
});

describe("the dev server", () => {
  const folders = scratch();
  const question = "What is Tomas allergic to?";
  let server: Awaited<ReturnType<typeof startStudio>>;

  beforeAll(async () => {
    const folder = folders.folder();
    const own = `import { inMemory } from "${root}index.ts";
import { studio } from "${root}graphs/index.ts";
const backend = inMemory({ embeddings: false });
await backend.add(${JSON.stringify(history)});
export const graph = studio("direct", { backend });`;
    writeFileSync(join(folder, "own.mjs"), own);
    for (const name of ["graphs", "node_modules"]) symlinkSync(new URL(name, root), join(folder, name));
    server = await startStudio(folder, { ...config, graphs: { ...config.graphs, own: "./own.mjs:graph" } });
  });
  afterAll(async () => {
    await server?.stop();
    folders.remove();
  });

  const ask = (name, text, context = {}) => server.client.runs.wait(null, name, { input: { question: text }, context });

  it.each(entries.map(({ name }) => name))("draws %s and gives its schemas", async (name) => {
    const { nodes, edges } = await server.client.assistants.getGraph(name);
    const drawn = await (await graphOf(name)).getGraphAsync();
    expect(nodes.map(({ id }) => id)).toEqual(Object.keys(drawn.nodes));
    expect(edges).toHaveLength(drawn.edges.length);
    const { input_schema, context_schema } = await server.client.assistants.getSchemas(name);
    expect(input_schema.properties).not.toHaveProperty("trace");
    if (name in controllers) expect(input_schema.properties.question.type).toBe("string");
    for (const field of ["db", "scope", "model", "now", "timeZone"]) {
      expect(context_schema.properties[field]).toMatchObject({ type: "string", description: expect.any(String) });
    }
  });

  it.each(Object.keys(controllers))("runs %s from a question alone, and edits, resumes and forks it", async (name) => {
    const { runs, threads } = server.client;
    const { thread_id } = await threads.create();
    const paused = { interruptBefore: ["conclude"] };
    await runs.wait(thread_id, name, { input: { question }, ...paused });
    const before = await threads.getState(thread_id);
    expect(before.next).toEqual(["conclude"]);

    const [{ id, text }] = before.values.evidence;
    const draft = { answer: "Edited by hand", citations: [{ id, quote: text }], gaps: [] };
    await threads.updateState(thread_id, { values: { draft } });
    expect(await runs.wait(thread_id, name, { input: null })).toMatchObject({ text: draft.answer });

    const fork = await runs.wait(thread_id, name, { input: null, checkpointId: before.checkpoint.checkpoint_id });
    expect(fork).toMatchObject({ status: "answered", text: before.values.draft.answer });
    expect(fork.warnings).toMatchObject([{ code: "SAMPLE_HISTORY" }]);
  });

  it("searches with a query that was edited", async () => {
    const { runs, threads } = server.client;
    const { thread_id } = await threads.create();
    await runs.wait(thread_id, "direct", { input: { question }, interruptBefore: ["retrieve"] });
    await threads.updateState(thread_id, { values: { query: "second-hand sea kayak" } });
    await runs.wait(thread_id, "direct", { input: null, interruptBefore: ["compose"] });
    expect((await threads.getState(thread_id)).values.evidence[0].text).toContain("kayak");
  });

  it("takes the store, scope, time and zone from the form, and a cleared field as left out", async () => {
    const db = folders.folder();
    const store = await lance(db, { embeddings: false });
    await store.scope("ida").add(history);
    await store.close();
    // It is 2 June in Tokyo, and still 1 June in UTC.
    const form = { db, scope: "ida", model: "", method: "", now: "2021-06-01T16:00:00Z", timeZone: "Asia/Tokyo" };
    const yesterday = "What did we talk about yesterday?";
    const { evidence, warnings } = await ask("auto", yesterday, form);
    expect([evidence.map(({ id }) => id), warnings]).toEqual([["a", "b", "c"], []]);
    await expect(ask("auto", yesterday, { ...form, timeZone: "Tokyo" })).rejects.toThrow("not a time zone");
  });

  it("runs text2mem, which takes its confirmation from the form", async () => {
    const run = (context) => server.client.runs.wait(null, "text2mem", { input: { request: "delete t5" }, context });
    expect(await run({ actor: "" })).toMatchObject({ status: "unconfirmed", changes: [{ id: "t5" }] });
    expect(await run({ confirm: true })).toMatchObject({ status: "applied" });
    expect(await run({ confirm: true })).toMatchObject({ status: "unchanged" });
  });

  it("serves a user's own memory", async () => {
    expect(await ask("own", "What colour is Bo's boat?")).toMatchObject({ citations: [{ id: "b" }], warnings: [] });
  });
});
