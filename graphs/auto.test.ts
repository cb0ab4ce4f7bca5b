import { describe, expect, it, onTestFinished } from "vitest";
import { firstPath } from "../controllers/auto/choose.js";
import { nextPath } from "../controllers/auto/escalate.js";
import { answer, inMemory } from "../index.js";
import { sampleHistory } from "../ingest/sample.js";
import { chatServer } from "../test/support/chat-server.js";

const now = "2025-11-01T12:00:00.000Z";
const memory = inMemory();
await memory.add(await sampleHistory());

const notes = ({ trace }) => trace.filter(({ controller }) => controller === "auto").map(({ note }) => note);
const visited = ({ trace }) => [...new Set(trace.map(({ controller }) => controller))];

async function scripted(...replies) {
  const server = await chatServer(() => replies.shift());
  onTestFinished(() => server.close());
  return server;
}
const draft = { citations: [], answer: null, gaps: [], calculation: null };
const round = { ...draft, findings: [], action: "answer", query: null, reasoning: null };
const peanuts = { answer: "peanuts", citations: [{ id: "t9", quote: "allergic to peanuts" }] };

describe("the first path", () => {
  it.each([
    ["What is Tomas allergic to?", "direct"],
    ["I've got some time today, any film ideas?", "direct"],
    ["What did I eat today?", "memory-t1"],
    ["Which cities has Tomas visited?", "gather"],
    ["How has Tomas's running developed?", "timeline"],
    ["Summarise Ana's job search in June", "timeline"],
    ["Recap my health in the last few weeks", "timeline"],
    ["Summarise our chat on 13 July", "chain-of-table"],
    ["In what order did Tomas visit Seville and Krakow?", "memory-t1"],
    ["When did Ana buy her kayak?", "memory-t1"],
    ["What did we talk about on 13 July?", "chain-of-table"],
  ])("for %s is %s", (question, path) => {
    expect(firstPath({ question, history: [], clock: { now, timeZone: "UTC" } }).path).toBe(path);
  });
});

describe("the next path", () => {
  const failed = { path: "direct", status: "unknown", stopReason: "exhausted", gaps: ["a gap"], miscited: false };
  it.each([
    [{ status: "answered" }, { reasoner: "chat" }, undefined],
    [{}, { reasoner: "chat" }, "memr3"],
    [{ stopReason: "budget" }, { reasoner: "chat" }, undefined],
    [{ path: "chain-of-table" }, { reasoner: "chat" }, undefined],
    [{ path: "memr3" }, { reasoner: "chat" }, undefined],
    [{ path: "memr3", miscited: true }, { reasoner: "chat" }, "goal-mem"],
    [{ path: "goal-mem", miscited: true }, { reasoner: "chat" }, undefined],
    [{}, { reasoner: "local" }, undefined],
    [{}, { reasoner: "local", lead: "Imke" }, "goal-mem"],
  ])("after %o with %o is %s", (change, situation, path) => {
    expect(nextPath[situation.reasoner]({ ...failed, ...change, lead: situation.lead }).path).toBe(path);
  });
});

describe("auto", () => {
  it("spends one call on an easy question", async () => {
    const { model } = await scripted({ ...draft, ...peanuts });
    const result = await answer("What is Tomas allergic to?", memory, { model, now });
    expect(result).toMatchObject({ text: "peanuts", controller: "direct", usage: { modelCalls: 1 } });
    // The question's search, then the search for later records and a read of the next turns.
    expect(result.usage.searches).toBe(3);
    expect(notes(result)[0]).toBe("Chose direct: one search may be enough.");
  });

  it("escalates on a citation that does not hold, and hands on the evidence", async () => {
    const invented = { ...draft, answer: "cats", citations: [{ id: "t9", quote: "allergic to cats" }] };
    const { model, requests } = await scripted(invented, { ...round, ...peanuts });
    const result = await answer("What is Tomas allergic to?", memory, { model, now });
    expect(result).toMatchObject({ text: "peanuts", status: "answered", controller: "memr3", warnings: [] });
    expect(notes(result)).toContain("Escalated to memr3: a citation does not hold.");
    expect(requests[1].text).toContain("allergic to peanuts");
  });

  it("keeps a partial answer when escalating finds nothing better", async () => {
    const { model } = await scripted({ ...draft, ...peanuts, gaps: ["Since when."] }, round);
    const result = await answer("What is Tomas allergic to, and since when?", memory, {
      model,
      now,
      budget: { modelCalls: 2 },
    });
    expect(result).toMatchObject({ text: "peanuts", status: "partial", gaps: ["Since when."] });
    expect(visited(result)).toContain("memr3");
  });

  it("follows a chain with the local reasoner, where direct stops", async () => {
    const question = "Where did the vet who treats Ana's cat grow up?";
    expect((await answer(question, memory, { now, controller: "direct" })).status).not.toBe("answered");
    const { text, citations } = await answer(question, memory, { now });
    expect(text).toBe("Lagos");
    expect(citations.map(({ id }) => id)).toEqual(expect.arrayContaining(["t11", "t54", "t115"]));

    const shorter = await answer("Where did Miso's vet grow up?", memory, { now });
    expect(shorter).toMatchObject({ text: "Lagos", status: "answered" });
    expect(visited(shorter)).toEqual(["auto", "direct"]);
  });
});
