import { readFileSync } from "node:fs";
import { END, START, StateGraph } from "@langchain/langgraph";
import { beforeAll, expect, it, vi } from "vitest";
import { z } from "zod";
import { inMemory, loadTrace, localReasoner, trace } from "../../index.js";
import { manage } from "../../manage.js";
import { history } from "../../test/support/eval-data.js";
import { eventsOf } from "../../test/support/events.js";
import { begin, Context, compose, conclude, mempo, retrieve, State, step } from "../index.js";
import { controllers } from "./registry.js";

const question = "How many hens does Ida keep?";
const model = localReasoner({ reader: false, reranker: false });

async function filled() {
  const memory = inMemory({ embeddings: false });
  await memory.add(history);
  return memory;
}

const stepsOf = async (run) => (await eventsOf(run)).filter(({ type }) => type === "step_start");

// GGS counts the time that it has spent towards its next move, so the stopwatch stands still.
beforeAll(() => {
  const stopwatch = vi.spyOn(performance, "now").mockReturnValue(0);
  return () => stopwatch.mockRestore();
});

it.each(Object.keys(controllers))("%s is replayed from every saved step to the same result", async (controller) => {
  const run = trace(question, await filled(), { controller, model });
  const loaded = loadTrace(await run.save(), await filled(), { model });
  expect([await loaded.result, await eventsOf(loaded)]).toEqual([await run.result, await eventsOf(run)]);
  for (const { checkpoint } of await stepsOf(loaded)) {
    expect(await loaded.state(checkpoint)).toEqual(await run.state(checkpoint));
    expect(await loaded.replay(checkpoint).result).toEqual(await run.result);
  }
});

// The fixture is never rewritten. If this fails, migrate the old trace as it is read.
it("opens and replays a trace that was saved in version 1", async () => {
  const memory = inMemory({ embeddings: false });
  await memory.add([
    { id: "hens", speaker: "Ida", text: "I keep four hens.", at: "2026-03-02T18:00:00Z" },
    { id: "boat", speaker: "Ida", text: "My boat is blue.", at: "2026-03-09T18:00:00Z" },
  ]);
  const text = readFileSync(new URL("../../test/fixtures/trace-version-1.json", import.meta.url), "utf8");
  const loaded = loadTrace(text, memory, { model });
  const citations = [{ id: "hens", quote: "I keep four hens." }];
  expect(await loaded.result).toMatchObject({ text: "four", citations });
  const steps = await stepsOf(loaded);
  expect(steps.map(({ node }) => node)).toEqual(["retrieve", "compose", "conclude"]);
  for (const { checkpoint } of steps) {
    expect(await loaded.state(checkpoint)).toMatchObject({ question, clock: { timeZone: "Europe/Lisbon" } });
    expect(await loaded.replay(checkpoint).result).toMatchObject({ text: expect.stringContaining("four"), citations });
  }
});

it("keeps the filter, also through a replay that is saved in its turn", async () => {
  const memory = await filled();
  let run = trace(question, memory, { controller: "direct", model, filter: { ids: ["b", "c"] } });
  for (const query of ["hens", "four hens"]) {
    const loaded = loadTrace(await run.save(), memory, { model });
    run = loaded.replay((await stepsOf(loaded))[0].checkpoint, { state: { query } });
    const { evidence, trace } = await run.result;
    expect(trace[0].detail.query).toBe(query);
    expect(evidence.map(({ id }) => id)).not.toContain("a");
  }
});

it.each([
  ["erased", (memory) => memory.forget({ ids: "a" })],
  ["deleted", (memory) => manage([{ op: "delete", target: { ids: ["a"] } }], memory, { confirm: true })],
  ["archived", (memory) => manage([{ op: "demote", target: { ids: ["a"] }, args: { archive: true } }], memory)],
  ["rewritten", (memory) => memory.add({ ...history[0], text: "I keep no birds." }, { onWarning() {} })],
])("does not answer from a turn that has been %s, before the save or after", async (_, change) => {
  const memory = await filled();
  const run = trace(question, memory, { controller: "direct", model });
  const early = await run.save();
  await change(memory);
  const { checkpoint } = (await stepsOf(run)).at(-1);
  for (const text of [early, await run.save()]) {
    await expect(loadTrace(text, memory, { model }).replay(checkpoint).result).rejects.toThrow('record "a"');
  }
  await expect(run.replay(checkpoint).result).rejects.toThrow('record "a"');
  // The first step has read nothing yet.
  const afresh = run.replay((await stepsOf(run))[0].checkpoint);
  await afresh.result;
  expect(await afresh.save()).not.toContain(history[0].text);
});

it.each([
  ["by itself", (memory) => memory.forget({ kind: "fact" })],
  ["with a rewritten turn", (memory) => memory.add({ ...history[0], text: "No birds." }, { onWarning() {} })],
])("does not answer from a method's record that was erased %s", async (_, change) => {
  const memory = await filled();
  await memory.write({
    put: [{ id: "f", kind: "fact", text: "Ida keeps four hens.", sources: ["a"], tags: ["method"] }],
  });
  const run = trace(question, memory, { controller: "direct", model, filter: { kind: "fact" } });
  const { checkpoint } = (await stepsOf(run)).at(-1);
  const replays = async () =>
    [run, loadTrace(await run.save(), memory, { model })].map((one) => one.replay(checkpoint));
  for (const { result } of await replays()) expect((await result).text).toContain("four");
  await change(memory);
  for (const { result } of await replays()) await expect(result).rejects.toThrow('record "f"');
});

it("saves a run that failed, and takes it up where it did", async () => {
  const run = trace(question, { search: () => Promise.reject(new Error("Offline.")) }, { controller: "direct", model });
  const loaded = loadTrace(await run.save(), await filled(), { model });
  await expect(loaded.result).rejects.toMatchObject({ code: "BACKEND_FAILED" });
  expect((await loaded.replay((await stepsOf(loaded)).at(-1).checkpoint).result).text).toContain("four");
});

it("wants a graph again unless it was named, and keeps a state that is not plain JSON", async () => {
  const Own = State.extend({ tried: z.custom().default(() => new Set(["one"])) });
  const own = (last) =>
    new StateGraph({ state: Own, context: Context })
      .addNode("begin", begin("own", Own))
      .addNode("retrieve", retrieve)
      .addNode("compose", compose)
      .addNode(
        last,
        step(({ tried }) => ({ note: `${tried.has("one")}` })),
      )
      .addNode("conclude", conclude)
      .addEdge(START, "begin")
      .addEdge("begin", "retrieve")
      .addEdge("retrieve", "compose")
      .addEdge("compose", last)
      .addEdge(last, "conclude")
      .addEdge("conclude", END)
      .compile({ name: "own" });
  const memory = await filled();
  const run = trace(question, memory, { controller: own("look"), model });
  const [text, { checkpoint }] = [await run.save(), (await stepsOf(run))[2]];
  const replayed = (controller) => loadTrace(text, memory, { controller, model }).replay(checkpoint).result;
  expect((await replayed(own("look"))).trace[2].note).toBe("true");
  await expect(replayed(own("peer"))).rejects.toThrow("other steps");
  await expect(replayed("direct")).rejects.toThrow('called "own"');
  const configured = await trace(question, memory, { controller: mempo({ rounds: 1 }), model }).save();
  await expect(loadTrace(configured, memory).result).rejects.toThrow("Pass that graph");
});

it.each([
  ['{"format":1,"checkpoints":[{"con', "not a whole saved trace"],
  ['{"text":"four"}', "not a whole saved trace"],
  ['{"format":1,"checkpoints":[]}', '"controller"'],
  ['{"format":2}', "Upgrade"],
])("refuses %s", async (text, message) => {
  await expect(loadTrace(text, await filled()).result).rejects.toThrow(message);
});
