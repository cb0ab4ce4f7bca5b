import { describe, expect, it, onTestFinished } from "vitest";
import { answer, inMemory } from "../index.js";
import { chatServer } from "../test/support/chat-server.js";
import { memr3 } from "./memr3.js";

const day = (n) => new Date(Date.UTC(2025, 0, n, 12)).toISOString();
const CHORES = ["a lift", "a recipe", "a ladder", "a scarf", "some stamps", "a haircut", "a map", "a torch"];

/** Two facts, among enough talk of sisters and places to fill a first search. */
async function twoHops(options = {}) {
  const memory = inMemory(options);
  await memory.add([
    { id: "hop1", speaker: "Noor", text: "My sister Imke is visiting for the holidays.", at: day(1) },
    { id: "hop2", speaker: "Noor", text: "Imke has finally settled in Tromsø.", at: day(3) },
    ...CHORES.flatMap((chore, n) =>
      [
        "I asked my sister for",
        "My sister wants",
        "Where I live you can't get",
        "I live too far away to fetch",
        "I owe my sister",
      ].map((start, m) => ({ speaker: "Noor", text: `${start} ${chore}.`, at: day(10 + 5 * n + m) })),
    ),
  ]);
  return memory;
}

const question = "Where does Noor's sister live?";
const assessment = (fields) => ({
  findings: [],
  citations: [],
  answer: null,
  gaps: [],
  calculation: null,
  query: null,
  reasoning: null,
  ...fields,
});
const nothing = { citations: [], answer: null, gaps: [], calculation: null };

async function scripted(script) {
  const server = await chatServer((call) => (call.name === "assess_evidence" ? assessment(script(call)) : nothing));
  onTestFinished(() => server.close());
  return server;
}

const steps = (result, node) => result.trace.filter((step) => step.node === node);
const overrides = (result) => steps(result, "assess").map(({ detail }) => detail.override);

describe("with the local reasoner", () => {
  it("answers a two-hop question, which direct misses", async () => {
    const memory = await twoHops();
    const direct = await answer(question, memory, { controller: "direct" });
    expect(direct.evidence.map(({ id }) => id)).not.toContain("hop2");
    expect(direct.text).not.toContain("Tromsø");

    const result = await answer(question, memory, { controller: "memr3" });
    expect(result).toMatchObject({ text: "Tromsø", status: "answered" });
    expect(result.citations.map(({ id }) => id).sort()).toEqual(["hop1", "hop2"]);
  });

  it("searches again for a gap, with the name that it has learnt", async () => {
    const result = await answer("What car does Noor's sister drive?", await twoHops(), { controller: "memr3" });
    expect(steps(result, "retrieve")[1].detail.query).toBe("What car does Imke drive?");
    expect(result.status).toBe("unknown");
  });

  it("stops after one round on an easy question", async () => {
    const result = await answer("Who is visiting for the holidays?", await twoHops(), { controller: "memr3" });
    expect(result.text).toContain("Imke");
    expect(result.trace.map(({ node }) => node)).toEqual(["retrieve", "assess", "compose", "conclude"]);
  });
});

describe("with a chat model", () => {
  it("carries findings between rounds, and takes a draft whose citations hold without another call", async () => {
    const finding = { id: "hop1", quote: "My sister Imke", fact: "Noor's sister is Imke." };
    const invented = { id: "hop1", quote: "lives in Oslo", fact: "Imke lives in Oslo." };
    const server = await scripted(({ sections }) =>
      sections.findings
        ? { action: "answer", answer: "Tromsø", citations: [finding, { id: "hop2", quote: "settled in Tromsø" }] }
        : { action: "retrieve", query: "Imke", findings: [finding, invented], gaps: ["Imke's home"] },
    );
    const memory = await twoHops({ embeddings: false });
    await memory.add({ id: "hop1", speaker: "Noor", text: "My sister Imke doesn't live here.", at: day(1) });
    const result = await answer(question, memory, { controller: "memr3", model: server.model });
    expect(result).toMatchObject({ text: "Tromsø", status: "answered", usage: { modelCalls: 2 } });
    expect(server.requests[1].sections.findings).toEqual([finding]);
  });

  it("answers at the round limit, retrieving no record twice and keeping its prompt level", async () => {
    let round = 0;
    const server = await scripted(() => ({ action: "retrieve", query: CHORES[round++] }));
    const options = { controller: memr3({ rounds: 3 }), model: server.model };
    const result = await answer(question, await twoHops({ embeddings: false }), options);
    expect(overrides(result)).toEqual([null, null, "round limit"]);
    expect(result).toMatchObject({ status: "unknown", stopReason: "round_limit" });

    const found = steps(result, "retrieve").flatMap(({ detail }) => detail.found);
    expect(found.length).toBeGreaterThan(35);
    expect(new Set(found).size).toBe(found.length);
    const [first, ...later] = server.requests.slice(0, 3).map(({ text }) => text.length);
    expect(Math.max(...later)).toBeLessThanOrEqual(first);
  });

  it("reflects after a retrieval that brought nothing", async () => {
    let round = 0;
    const server = await scripted(() => ({ action: "retrieve", query: CHORES[round++] }));
    const memory = inMemory({ embeddings: false });
    await memory.add("My sister called.");
    const result = await answer(question, memory, { controller: "memr3", model: server.model });
    expect(overrides(result).slice(0, 2)).toEqual([null, "empty retrieval"]);
    expect(result.trace[4].node).toBe("reflect");
  });

  it("retrieves after the longest run of reflections, having passed the reasoning on", async () => {
    const server = await scripted(() => ({ action: "reflect", reasoning: "She may have moved." }));
    const result = await answer(question, await twoHops({ embeddings: false }), {
      controller: "memr3",
      model: server.model,
    });
    expect(overrides(result).slice(0, 2)).toEqual([null, "reflection limit"]);
    expect(server.requests[1].sections).toMatchObject({ reasoning: "She may have moved." });
    expect(server.requests[1].sections.records).toBeUndefined();
  });

  it("does not send a query twice", async () => {
    const server = await scripted(() => ({ action: "retrieve", query: "Imke" }));
    const result = await answer(question, await twoHops({ embeddings: false }), {
      controller: "memr3",
      model: server.model,
    });
    expect(steps(result, "retrieve").map(({ detail }) => detail.query)).toEqual([question, `${question} Imke`]);
  });

  it("gives the draft so far when the budget is spent", async () => {
    const draft = { answer: "Nearby", citations: [{ id: "a", quote: "near me" }], gaps: ["The town"] };
    const server = await scripted(() => ({ ...draft, action: "retrieve", query: "town" }));
    const memory = inMemory({ embeddings: false });
    await memory.add({ id: "a", text: "My sister lives near me." });
    const result = await answer(question, memory, {
      controller: "memr3",
      model: server.model,
      budget: { modelCalls: 1 },
    });
    expect(result).toMatchObject({ text: "Nearby", status: "partial", gaps: ["The town"], stopReason: "budget" });
  });
});
