import { getEventListeners } from "node:events";
import { END, START, StateGraph } from "@langchain/langgraph";
import { beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { answer, chatReasoner, inMemory, localReasoner } from "./index.js";
import { sampleHistory } from "./ingest/sample.js";
import { compose } from "./nodes/compose.js";
import { conclude } from "./nodes/conclude.js";
import { retrieve } from "./nodes/retrieve.js";
import { Context } from "./nodes/runtime/context.js";
import { Question, State } from "./nodes/runtime/state.js";
import { chatServer } from "./test/support/chat-server.js";

const memory = inMemory();
const question = "What did Ana buy in April?";
const now = "2025-11-01T12:00:00Z";
beforeAll(async () => void (await memory.add(await sampleHistory())));

it("answers with a span, quotes its sentence, and resolves to plain JSON", async () => {
  const result = await answer(question, memory, { now });
  expect(result).toMatchObject({
    text: "a second-hand sea kayak",
    status: "answered",
    citations: [{ id: "t29", quote: "I bought a second-hand sea kayak this morning." }],
    usage: { modelCalls: 0 },
    warnings: [],
  });
  expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
});

it("answers with the supporting sentence when there is no reader", async () => {
  const result = await answer(question, memory, { now, model: localReasoner({ reader: false, reranker: false }) });
  expect(result.text).toBe("I bought a second-hand sea kayak this morning.");
});

it("keeps the best 25 records as evidence", async () => {
  expect((await answer("Where does Tomas work?", memory, { now })).evidence).toHaveLength(25);
});

it("never writes", async () => {
  const before = await memory.scan();
  await answer(question, memory);
  expect(await memory.scan()).toEqual(before);
});

describe("many calls that share a signal", () => {
  const model = localReasoner({ reader: false, reranker: false });
  const ask = (backend, signal) =>
    Array.from({ length: 120 }, () => answer(question, backend, { controller: "direct", model, signal }));

  it("raise no warning and leave no listeners", async () => {
    const warn = vi.spyOn(process, "emitWarning");
    onTestFinished(() => warn.mockRestore());
    const { signal } = new AbortController();
    await Promise.all(ask({ search: async () => [] }, signal));
    expect(getEventListeners(signal, "abort")).toEqual([]);
    expect(warn).not.toHaveBeenCalled();
  });

  it("all stop when it aborts", async () => {
    const stop = new AbortController();
    const search = () => new Promise(() => stop.abort("Enough."));
    const outcomes = await Promise.allSettled(ask({ search }, stop.signal));
    expect(new Set(outcomes.map(({ reason }) => reason))).toEqual(new Set(["Enough."]));
    expect(getEventListeners(stop.signal, "abort")).toEqual([]);
  });
});

it("warns when a prompt has no room for all the evidence, and only then", async () => {
  const server = await chatServer(() => ({ answer: null, citations: [], gaps: [], calculation: null }));
  onTestFinished(() => server.close());
  const warnings = async (options) =>
    (await answer(question, memory, { controller: "direct", model: chatReasoner(server.model, options) })).warnings;
  expect(await warnings({})).toEqual([]);
  const [{ code, message }] = await warnings({ promptTokens: 1200 });
  const sent = server.requests[1].sections.records.length;
  expect([code, message]).toEqual(["EVIDENCE_TRIMMED", `Only the best ${sent} of 25 records fitted in the prompt.`]);
});

it.each([
  ["", memory, {}, /question: is empty/],
  ["x".repeat(20_001), memory, {}, /longer than the limit/],
  [question, Promise.resolve(memory), {}, /await it first/],
  [question, "./memory", {}, /no search function. Pass a store/],
  [question, memory, { controller: "memr4" }, /one of: auto, direct/],
  [question, memory, { now: "tomorrow" }, /"tomorrow" is not a time/],
  [question, memory, { timeZone: "Lisbon" }, /not a time zone/],
  [question, memory, { budget: { calls: 1 } }, /budget.*calls/],
])("refuses bad input %#", async (query, backend, options, message) => {
  await expect(answer(query, backend, options)).rejects.toThrow(message);
});

describe("a user's own graph", () => {
  const graph = () => new StateGraph({ state: State, context: Context });

  it("cannot cite what the backend never returned", async () => {
    const forged = { id: "x", kind: "turn", text: "I bought a yacht.", sources: ["x"] };
    const claim = {
      text: "A yacht",
      status: "answered",
      evidence: [forged],
      citations: [{ id: "x", quote: "a yacht" }],
    };
    const controller = graph()
      .addNode("claim", () => claim)
      .addEdge(START, "claim")
      .addEdge("claim", END)
      .compile({ name: "forger" });
    expect(await answer(question, memory, { controller })).toMatchObject({
      status: "unknown",
      citations: [],
      controller: "forger",
      warnings: [{ code: "CITATION_REJECTED" }],
    });
  });

  it("needs no begin", async () => {
    const controller = graph().addSequence({ retrieve, compose, conclude }).addEdge(START, "retrieve").compile();
    const result = await answer(question, memory, { controller, now });
    expect(result).toMatchObject({ text: "a second-hand sea kayak", controller: "custom" });
  });

  it("is told which state the shared steps need", async () => {
    const controller = new StateGraph(Question).addNode("retrieve", retrieve).addEdge(START, "retrieve").compile();
    await expect(answer(question, memory, { controller })).rejects.toThrow("State.extend");
  });

  it("gives its result so far instead of a recursion error", async () => {
    const controller = graph()
      .addNode("ask", () => ({ query: "kayak" }))
      .addNode("retrieve", retrieve)
      .addNode("spin", () => ({}))
      .addEdge(START, "ask")
      .addEdge("ask", "retrieve")
      .addEdge("retrieve", "spin")
      .addEdge("spin", "spin")
      .compile();
    const result = await answer(question, memory, { controller });
    expect(result).toMatchObject({ status: "unknown", stopReason: "budget" });
    expect(result.evidence.map(({ id }) => id)).toContain("t29");
  });
});
