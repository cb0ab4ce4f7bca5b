import { BaseCallbackHandler } from "@langchain/core/callbacks/base";
import { END, START, StateGraph } from "@langchain/langgraph";
import { beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { composeAnswer } from "../../controllers/shared/compose.js";
import { addUsage, noUsage } from "../../core/usage.js";
import { answer, inMemory, localReasoner, trace } from "../../index.js";
import { begin } from "../../nodes/begin.js";
import { conclude } from "../../nodes/conclude.js";
import { Context } from "../../nodes/runtime/context.js";
import { asked, State } from "../../nodes/runtime/state.js";
import { step } from "../../nodes/runtime/step.js";
import { chatServer, completion, hang } from "../../test/support/chat-server.js";
import { history } from "../../test/support/eval-data.js";
import { eventsOf } from "../../test/support/events.js";
import { controllers } from "./registry.js";

const memory = inMemory({ embeddings: false });
beforeAll(() => memory.add(history));

const question = "How many hens does Ida keep?";
const local = localReasoner({ reader: false, reranker: false });
const four = { answer: "four", citations: [{ id: "a", quote: "four hens" }], gaps: [], calculation: null };

async function scripted(script = () => four, controller = "direct") {
  const server = await chatServer(script);
  onTestFinished(() => server.close());
  return { requests: server.requests, options: { controller, model: server.model, now: "2021-07-01" } };
}

const ofType = (events, type) => events.filter((event) => event.type === type);
const timeless = (value) => JSON.parse(JSON.stringify(value, (key, field) => (key === "ms" ? 0 : field)));
const total = (events) => timeless(events.map(({ usage }) => usage).reduce(addUsage, noUsage()));
const before = async (run, node, controller) =>
  ofType(await eventsOf(run), "step_start").find(
    (event) => event.node === node && (!controller || event.controller === controller),
  ).checkpoint;

/** Each span starts once, inside a parent that is open, and closes once, after its parts. */
function expectNested(events) {
  const open = new Map();
  const started = new Set();
  for (const { type, span, parent, run } of events) {
    expect(run).toBe(events[0].run);
    if (type.endsWith("_start")) {
      expect(started.has(span)).toBe(false);
      expect(span === 0 || open.has(parent)).toBe(true);
      started.add(span);
      open.set(span, parent);
    } else {
      expect(open.delete(span)).toBe(true);
      expect([...open.values()]).not.toContain(span);
    }
  }
  expect([open.size, started.size > 1]).toEqual([0, true]);
}

describe("events", () => {
  it("tell a run's steps and calls, with their costs", async () => {
    const usage = { prompt_tokens: 700, completion_tokens: 9 };
    const { options } = await scripted(() => completion(four, { usage }));
    const events = await eventsOf(trace(question, memory, options));
    expect(events).toMatchObject([
      { type: "run_start", question, controller: "direct" },
      { type: "step_start", node: "retrieve", parent: 0 },
      { type: "call_start", kind: "backend", name: "search", query: question },
      { type: "call_end", found: expect.arrayContaining(["a"]), usage: { searches: 1 } },
      { type: "step_end", node: "retrieve" },
      { type: "step_start", node: "compose" },
      { type: "call_start", kind: "judgment", name: composeAnswer.name },
      { type: "call_end", usage: { modelCalls: 1, inputTokens: 700, outputTokens: 9 } },
      { type: "step_end", note: 'Drafted "four".', usage: { inputTokens: 700 } },
      { type: "step_start", node: "conclude" },
      { type: "step_end", node: "conclude" },
      { type: "run_end", result: { text: "four" }, usage: { modelCalls: 1, searches: 1 } },
    ]);
  });

  it.each(Object.keys(controllers))("of %s match its result, subgraphs included", async (controller) => {
    const run = trace("Where does Ida's sister keep her hens?", memory, { controller, model: local });
    const events = await eventsOf(run);
    const result = await run.result;
    expectNested(events);
    expect(ofType(events, "step_end")).toMatchObject(result.trace);
    expect(total(ofType(events, "call_end"))).toEqual(timeless(result.usage));
  });

  it("tell apart the costs of calls that overlap, which share one budget", async () => {
    const { options } = await scripted(({ sections }) =>
      completion(four, { usage: { prompt_tokens: 1000 * sections.records.length, completion_tokens: 1 } }),
    );
    const several = step(async (state, run) => {
      const records = await run.memory.scan();
      const judge = (count) =>
        run.judge(composeAnswer, { ...asked(state), records: records.slice(0, count), notes: [] });
      await Promise.allSettled([1, 2, 3].map(judge));
      return { note: "Asked three times." };
    });
    const controller = new StateGraph({ state: State, context: Context })
      .addSequence({ begin: begin("mine"), several, conclude })
      .addEdge(START, "begin")
      .addEdge("conclude", END)
      .compile();
    const events = await eventsOf(trace(question, memory, { ...options, controller, budget: { modelCalls: 2 } }));
    const tokens = ofType(events, "call_end").map(({ usage }) => usage.inputTokens);
    expect(tokens.sort()).toEqual([0, 1000, 2000]);
    expect(ofType(events, "call_error")).toMatchObject([{ error: { code: "BUDGET_SPENT" } }]);
    expect(events.at(-1).result.usage).toMatchObject({ modelCalls: 2, inputTokens: 3000 });
  });

  it("arrive while the run goes on, and all of them reach a reader who comes late", async () => {
    let release = (_reply) => {};
    const held = new Promise((resolve) => (release = resolve));
    const { options } = await scripted(() => held);
    const run = trace(question, memory, options);
    const live = [];
    for await (const event of run) {
      live.push(event);
      if (event.kind === "judgment") release(four);
    }
    expect(live.at(-1).result.text).toBe("four");
    expect(await eventsOf(run)).toEqual(live);
  });

  it("of runs made at once never mix", async () => {
    const { options } = await scripted();
    const questions = ["Who keeps hens?", "Is the boat red?"];
    const both = await Promise.all(questions.map((text) => eventsOf(trace(text, memory, options))));
    for (const events of both) expectNested(events);
    expect(both.map((events) => ofType(events, "call_start")[0].query)).toEqual(questions);
    expect(both[0][0].run).not.toBe(both[1][0].run);
  });

  it("close every span when the model fails, the time runs out or the run is cancelled", async () => {
    const refused = trace(question, memory, (await scripted(() => 401)).options);
    const late = trace(question, { search: () => new Promise(() => {}) }, { model: local, budget: { ms: 200 } });
    const stop = new AbortController();
    const { options } = await scripted(() => {
      stop.abort(new Error("Enough."));
      return hang;
    });
    const cancelled = trace(question, memory, { ...options, signal: stop.signal });
    const all = await Promise.all([refused, late, cancelled].map(eventsOf));
    for (const events of all) expectNested(events);
    expect(all.map((events) => events.at(-1))).toMatchObject([
      { type: "run_error", error: { code: "MODEL_AUTH" }, usage: { modelCalls: 1, searches: 1 } },
      { type: "run_end", result: { stopReason: "budget" } },
      { type: "run_error", error: { message: "Enough." } },
    ]);
  });

  it("bad input reaches someone who only iterates", async () => {
    await expect(trace(" ", memory)[Symbol.asyncIterator]().next()).rejects.toThrow("question: is empty");
  });
});

describe("a listener that throws, rejects or edits events", () => {
  const meddle = (event) => {
    if (event.usage) event.usage.modelCalls = 99;
    if (event.result) event.result.citations.length = 0;
    if (event.span % 2) throw new Error("Broken listener.");
    return Promise.reject(new Error("Broken listener."));
  };

  it.each([
    ["an answer", () => four, { text: "four" }],
    ["an error", () => 401, { code: "MODEL_AUTH" }],
  ])("does not change %s", async (_, script, expected) => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const { options } = await scripted(script);
    const outcome = (running) => running.then(timeless, ({ code, message }) => ({ code, message }));
    const plain = await outcome(answer(question, memory, options));
    expect(plain).toMatchObject(expected);
    expect(await outcome(answer(question, memory, { ...options, onEvent: meddle }))).toEqual(plain);
    expect(await outcome(trace(question, memory, { ...options, onEvent: meddle }).result)).toEqual(plain);
    expect(warn).toHaveBeenCalledTimes(2);
  });
});

describe.each(["direct", "auto"])("replaying a step of %s", (controller) => {
  const counted = () => ({ search: vi.fn((...request) => memory.search(...request)) });
  const nodes = async (run) => ofType(await eventsOf(run), "step_end").map(({ node }) => node);

  it("runs it and what follows, but nothing before it, as often as asked", async () => {
    const backend = counted();
    const { options, requests } = await scripted(() => four, controller);
    const run = trace(question, backend, options);
    const checkpoint = await before(run, "compose");
    const all = await nodes(run);
    const searches = backend.search.mock.calls.length;
    for (const calls of [2, 3]) {
      const again = run.replay(checkpoint);
      expect(await nodes(again)).toEqual(all.slice(all.indexOf("compose")));
      expect(timeless(await again.result)).toEqual(timeless(await run.result));
      expect([backend.search.mock.calls.length, requests.length]).toEqual([searches, calls]);
      expect((await eventsOf(again))[0].replayOf).toBe((await eventsOf(run))[0].run);
    }
  });

  it("takes edits to the state, which change no earlier snapshot", async () => {
    const backend = counted();
    const run = trace(question, backend, { controller, model: local });
    const checkpoint = await before(run, "retrieve");
    const snapshot = await run.state(checkpoint);
    expect(snapshot).toMatchObject({ query: question, evidence: [] });

    backend.search.mockClear();
    const edited = run.replay(checkpoint, { state: { query: "red boat" } });
    await edited.result;
    // The clock is that of the first run.
    expect(backend.search.mock.calls[0]).toMatchObject(["red boat", snapshot.clock]);
    expect((await edited.state(await before(edited, "compose"))).evidence[0].id).toBe("b");

    (await run.state(checkpoint)).evidence.push("stray");
    expect(await run.state(checkpoint)).toEqual(snapshot);
    expect(timeless(await run.replay(checkpoint).result)).toEqual(timeless(await run.result));
  });

  it("finishes a failed run with another model", async () => {
    const failed = trace(question, memory, (await scripted(() => 401, controller)).options);
    const { model } = (await scripted()).options;
    const { result } = failed.replay(await before(failed, "compose"), { model });
    expect(await result).toMatchObject({ text: "four", status: "answered" });
  });
});

it("replays auto from one of its own steps, running the subgraph anew", async () => {
  const { options, requests } = await scripted(() => four, "auto");
  const run = trace(question, memory, options);
  const again = run.replay(await before(run, "choose"));
  expect(timeless(await again.result)).toEqual(timeless(await run.result));
  expect(requests).toHaveLength(2);
});

it("refuses a checkpoint or a field that the trace does not have", async () => {
  const run = trace(question, memory, { controller: "direct", model: local });
  await expect(run.replay("nowhere").result).rejects.toThrow('no checkpoint "nowhere"');
  const mistyped = run.replay(await before(run, "compose"), { state: { qurey: "x" } });
  await expect(mistyped.result).rejects.toThrow(/no field "qurey".*query/);
});

it("LangChain callbacks see the graph, its subgraph, their nodes and the model call, once each", async () => {
  const runs = new Map();
  const paths = [];
  const started = (id, parent, name) => {
    runs.set(id, [...(runs.get(parent) ?? []), name]);
    paths.push(runs.get(id).join(" > "));
  };
  const handler = BaseCallbackHandler.fromMethods({
    handleChainStart: (_chain, _inputs, id, parent, _tags, _metadata, _type, name) => started(id, parent, name),
    handleChatModelStart: (_model, _messages, id, parent, _extra, _tags, _metadata, name) => started(id, parent, name),
  });
  handler.awaitHandlers = true;
  await answer(question, memory, { ...(await scripted(() => four, "auto")).options, callbacks: [handler] });
  const wanted = [
    "auto",
    "auto > choose",
    "auto > gather > direct > retrieve",
    `auto > gather > direct > compose > ${composeAnswer.name}`,
    "auto > conclude",
  ];
  expect(paths.filter((path) => wanted.includes(path))).toEqual(wanted);
});
