import { InMemoryStore } from "@langchain/langgraph";
import { describe, expect, it, onTestFinished } from "vitest";
import { answer, inMemory } from "../index.js";
import { chainMemory } from "../test/support/chains.js";
import { chatServer } from "../test/support/chat-server.js";
import { graph as direct } from "./direct.js";
import { auditGgs, consolidateExperience, ggs } from "./index.js";

const now = "2025-06-01T12:00:00Z";
const memory = inMemory({ embeddings: false });
await memory.add([
  { id: "bike", speaker: "Noor", text: "I bought a folding bicycle today.", at: "2025-05-02T10:00:00Z" },
  { id: "reply", speaker: "Jun", text: "Green suits you.", at: "2025-05-02T10:01:00Z" },
  { id: "soup", speaker: "Jun", text: "I cooked leek soup for the neighbours.", at: "2025-05-09T18:00:00Z" },
]);

/** A backend whose vector index is down, so that only a search by words works. */
function halfBroken(fail = () => Promise.reject(new Error("index offline"))) {
  const modes = [];
  const search = (query, options) => {
    modes.push(options.mode ?? "hybrid");
    return options.mode === "lexical" ? memory.search(query, options) : fail();
  };
  return { modes, search };
}

const rounds = ({ trace }) => trace.filter(({ node }) => node === "solve").map(({ detail }) => detail);
const directives = (result) => rounds(result).map(({ directive }) => directive);
const strategies = (result) => rounds(result).map(({ attempts }) => attempts.map(({ strategy }) => strategy));
const ask = (question, backend, options = {}, rest = {}) =>
  answer(question, backend, { controller: ggs(options), now, ...rest });

describe("with the local reasoner", () => {
  it("follows a chain in its first round", async () => {
    const result = await ask("What instrument does Noor's sister's husband play?", await chainMemory());
    expect(result).toMatchObject({ status: "answered", text: expect.stringContaining("trombone") });
    expect(result.citations.map(({ id }) => id).sort()).toEqual(["husband", "sister", "trombone"]);
    expect(strategies(result)).toEqual([["hybrid"]]);
  });

  it("recovers from a failing strategy by another, and never goes back to it", async () => {
    const backend = halfBroken();
    const result = await ask("What did Noor buy?", backend);
    expect(result).toMatchObject({ status: "answered", text: expect.stringContaining("folding bicycle") });
    expect(directives(result)).toEqual(["change_path", "success"]);
    expect(result.warnings.map(({ code }) => code)).toContain("STRATEGY_FAILED");
    // One try and its two retries, all in the first round.
    expect(backend.modes.lastIndexOf("hybrid")).toBe(2);
    expect(auditGgs(result.trace)).toEqual([]);
  });

  it("takes a search that hangs for a failed one", async () => {
    const hanging = { search: async (_, { mode }) => (mode === "lexical" ? turns : new Promise(() => {})) };
    // One record needs no reranking, which a busy machine could not finish in the time allowed.
    const turns = await memory.get(["bike"]);
    expect((await ask("What did Noor buy?", hanging, { timeoutMs: 200 })).text).toContain("folding bicycle");
  });

  it("abandons as unknown", async () => {
    const result = await ask("Which university did Noor attend?", memory);
    expect(directives(result).at(-1)).toBe("abandon");
    expect(result).toMatchObject({ status: "unknown", gaps: [expect.stringContaining("university")] });
  });
});

describe("experience", () => {
  it("saves later questions of a kind a round, in its own scope only", async () => {
    const store = new InMemoryStore();
    const experience = { store, scope: "user-1" };
    expect(rounds(await ask("What did Noor buy?", halfBroken(), { experience }))).toHaveLength(2);

    const backend = halfBroken();
    const later = await ask("What did Jun cook?", backend, { experience });
    expect(later.text).toContain("leek soup");
    expect(rounds(later)).toHaveLength(1);
    expect(backend.modes).not.toContain("hybrid");
    const stranger = await ask("What did Jun cook?", halfBroken(), { experience: { store, scope: "user-10" } });
    expect(rounds(stranger)).toHaveLength(2);
    expect(JSON.stringify(await store.search(["recollect"], { limit: 99 }))).not.toMatch(/Noor|Jun|bicycle|user-1/i);
  });

  it("keeps the plain search after questions that memory cannot answer", async () => {
    const experience = { store: new InMemoryStore(), scope: "a" };
    for (const _ of [1, 2]) await ask("Which university did Noor attend?", memory, { experience });
    expect(strategies(await ask("Which university did Noor attend?", memory, { experience }))[0]).toEqual(["hybrid"]);
  });

  it("is consolidated into rules that outlast it, and leaves later formats alone", async () => {
    const experience = { store: new InMemoryStore(), scope: "a" };
    for (let n = 0; n < 6; n++) await ask("What did Noor buy?", memory, { experience });
    const [{ namespace }] = await experience.store.search(["recollect"]);
    await experience.store.put(namespace, "newer", { version: 2 });
    expect(await consolidateExperience(experience, { now })).toEqual({ forgotten: 0, promoted: 1, demoted: 0 });
    expect(await consolidateExperience(experience, { now: "2027-01-01" })).toMatchObject({ forgotten: 6 });
    const later = await ask("What did Noor buy?", memory, { experience }, { now: "2027-01-01" });
    expect(later.trace[0].detail.exploit).toEqual(["hybrid"]);
    expect(await experience.store.get(namespace, "newer")).not.toBeNull();
  });

  it("costs only a warning when its store fails", async () => {
    const store = Object.assign(new InMemoryStore(), { batch: () => Promise.reject(new Error("gone")) });
    const result = await ask("What did Noor buy?", memory, { experience: { store, scope: "a" } });
    expect(result).toMatchObject({ status: "answered", warnings: [{ code: "EXPERIENCE_UNAVAILABLE" }] });
  });

  it("needs a scope", () => {
    expect(() => ggs({ experience: { store: new InMemoryStore() } })).toThrow(/whose experience/);
  });
});

describe("with a chat model", () => {
  const criteria = [{ text: "the colour", kind: "verifiable" }];
  const bike = { id: "bike", quote: "folding bicycle" };
  const nothing = { citations: [], answer: null, gaps: [], calculation: null, met: [false], refuted: false };
  const question = "What colour is Noor's bicycle?";

  async function scripted(plan, validate) {
    const server = await chatServer((call) =>
      call.name === "plan_search"
        ? { criteria, subtasks: plan(call).map(([strategy, query]) => ({ sequence: 1, strategy, query })) }
        : { ...nothing, ...validate(call) },
    );
    onTestFinished(() => server.close());
    return server;
  }

  it("drops the subtasks of a planner that disobeys its blocks", async () => {
    const { model } = await scripted(
      ({ sections }) =>
        sections.directive
          ? [
              ["hybrid", "paint"],
              ["lexical", "green"],
            ]
          : [],
      ({ text }) =>
        text.includes("Green suits") && { answer: "Green", citations: [{ id: "reply", quote: "Green" }], met: [true] },
    );
    const backend = { search: async (_, { mode }) => memory.get([mode === "lexical" ? "reply" : "bike"]) };
    const result = await ask(question, backend, {}, { model });
    expect(directives(result)).toEqual(["break_symmetry", "success"]);
    expect(strategies(result)).toEqual([["hybrid"], ["lexical"]]);
    expect(auditGgs(result.trace)).toEqual([]);

    const tampered = structuredClone(result);
    rounds(tampered)[1].attempts[0].strategy = "hybrid";
    expect(auditGgs(tampered.trace)).toEqual(["Round 2 used the blocked strategy hybrid."]);
  });

  it.each([
    ["neighbours", "bicycle", "reply"],
    ["speaker", "Jun soup", "soup"],
    ["window", "soup on 9 May 2025", "soup"],
    ["delegate", "What did Jun cook?", "soup"],
  ])("finds more by %s, after the first search", async (strategy, query, id) => {
    const { model } = await scripted(
      ({ sections }) => (sections.directive ? [] : [[strategy, query]]),
      () => ({}),
    );
    const backend = {
      scan: (...given) => memory.scan(...given),
      search: (text, options) =>
        text === question
          ? memory.get(strategy === "speaker" ? ["bike", "reply"] : ["bike"])
          : memory.search(text, options),
    };
    const delegate = {
      invoke: (input, config) => direct.invoke(input, { ...config, context: { ...config.context, model: "local" } }),
    };
    const result = await ask(question, backend, { delegate }, { model });
    expect(rounds(result)[0].attempts[1]).toMatchObject({ strategy, found: expect.arrayContaining([id]) });
  });

  it("abandons as partial with an answer that meets no criterion", async () => {
    const { model } = await scripted(
      () => [],
      () => ({ answer: "A folding one", citations: [bike] }),
    );
    const result = await ask(question, memory, {}, { model });
    expect(directives(result).at(-1)).toBe("abandon");
    expect(result).toMatchObject({ status: "partial", text: "A folding one", gaps: ["the colour"] });
  });

  it("does not count a criterion met on a quote that is not there", async () => {
    const citations = [{ id: "bike", quote: "a red bicycle" }];
    const { model } = await scripted(
      () => [],
      () => ({ answer: "Red", citations, met: [true] }),
    );
    const result = await ask(question, memory, {}, { model });
    expect(directives(result)).not.toContain("success");
    expect(result.status).toBe("unknown");
  });
});
