import { describe, expect, it, onTestFinished } from "vitest";
import { answer, inMemory, verifyProof } from "../index.js";
import { chainMemory } from "../test/support/chains.js";
import { chatServer } from "../test/support/chat-server.js";
import { goalMem } from "./goal-mem.js";

const memory = await chainMemory();
const ask = (question, options = {}, backend = memory) =>
  answer(question, backend, { controller: "goal-mem", now: "2025-06-01", ...options });
const sources = ({ proof }) => proof.steps.map(({ source }) => source?.id);
const VALID = { valid: true, problems: [] };

describe("with the local reasoner", () => {
  it("proves a three-hop chain, with one step a hop", async () => {
    const result = await ask("What instrument does Noor's sister's husband play?");
    expect(result).toMatchObject({ status: "answered", text: expect.stringContaining("trombone") });
    expect(sources(result)).toEqual(["sister", "husband", "trombone"]);
    expect(result.proof.bindings.map(({ value }) => value)).toEqual(["Imke", "Aurelio", result.text]);
    expect(await verifyProof(result.proof, memory)).toEqual(VALID);
  });

  it("crosses a bridge that is worded otherwise than the question", async () => {
    const result = await ask("What does the man who bought Noor's piano run?");
    expect(result.text).toContain("bakery");
    expect(sources(result)).toEqual(["piano", "bakery"]);
  });

  it("proves each date of a comparison", async () => {
    const question = "How many days passed between Aurelio carrying the bags and Noor selling the piano?";
    const [result, direct] = [await ask(question), await ask(question, { controller: "direct" })];
    expect(result).toMatchObject({ text: "3 days", status: direct.status, confidence: expect.any(Number) });
    expect(result.proof.bindings.map(({ value }) => value)).toEqual(["11 January 2025", "14 January 2025"]);
    expect(await verifyProof(result.proof, memory)).toEqual(VALID);
  });

  it("gives no proof with an unknown", async () => {
    const result = await ask("Which university did Zoltan attend?");
    expect(result).toMatchObject({ status: "unknown", gaps: [expect.stringContaining("university")] });
    expect(result.proof).toBeUndefined();
  });
});

describe("with a chat model", () => {
  const question = "What does Noor's brother-in-law play?";
  const goal = "Noor's brother-in-law plays {i:instrument}";
  const rule = (...subgoals) => ({ goal, subgoals, many: false });
  const nothing = { antecedents: [], groundings: [], keep: [], refuted: false, answer: null, calculation: null };
  const ground = (subgoal, id, quote, values) => {
    const bindings = Object.entries(values).map(([variable, value]) => ({ variable, value }));
    return { subgoal, id, quote, bindings, typed: true, entailed: true };
  };
  const chain = [
    "{s:person} is Noor's sister",
    "{h:person} is married to {s:person}",
    "{h:person} plays {i:instrument}",
  ];
  const steps = [
    ground(1, "sister", "My sister Imke", { s: "Imke" }),
    ground(2, "husband", "Imke's husband is Aurelio", { s: "Imke", h: "Aurelio" }),
    ground(3, "trombone", "Aurelio plays the trombone", { h: "Aurelio", i: "trombone" }),
  ];

  async function scripted(decompose, unify) {
    const server = await chatServer((call) =>
      call.name === "decompose_goal" ? decompose(call) : { ...nothing, ...unify(call) },
    );
    onTestFinished(() => server.close());
    return server;
  }

  /** A backend that gives one new record for each search, for ever. */
  function endless() {
    let n = 0;
    return { search: async () => [{ id: `r${++n}`, text: `Remark ${n}.` }] };
  }

  it("follows a failed decomposition with a different one", async () => {
    const { model, requests } = await scripted(
      ({ sections }) => (sections.failed ? rule(...chain) : rule(goal)),
      ({ sections }) => sections.subgoals.length === 3 && { groundings: steps, answer: "The trombone" },
    );
    const result = await ask(question, { model });
    expect(requests[2].sections.failed).toMatchObject([{ subgoals: [goal] }]);
    expect(result).toMatchObject({ status: "answered", text: "The trombone", usage: { modelCalls: 4 } });
    expect(await verifyProof(result.proof, memory)).toEqual(VALID);
  });

  it("does not try one decomposition twice", async () => {
    let n = 0;
    const { model } = await scripted(
      () => rule(`Noor's brother-in-law plays {x${n++}}`),
      () => ({}),
    );
    const result = await ask(question, { model, controller: goalMem({ breadth: 5 }) });
    expect(result).toMatchObject({ status: "unknown", stopReason: "exhausted", usage: { modelCalls: 3 } });
  });

  it("keeps to breadth · (2 + depth) calls, and shows again what it was asked to keep", async () => {
    let n = 10;
    let kept = "";
    const { model, requests } = await scripted(
      () => rule(`route${n++} leads to {i}`),
      ({ sections }) => {
        // A record of a late round is too far down the evidence to be read again for its own sake.
        if (n > 18) kept ||= `r${Math.max(...sections.records.map(({ id }) => id.slice(1)))}`;
        return { antecedents: [{ id: n, parent: 1, atom: `clue${n++} is {c}` }], keep: kept ? [kept] : [] };
      },
    );
    const result = await ask(question, { model, controller: goalMem({ breadth: 3, depth: 5 }) }, endless());
    expect(result).toMatchObject({ status: "unknown", stopReason: "round_limit", usage: { modelCalls: 21 } });
    expect(result.gaps).toEqual(["route10 leads to [i]"]);
    expect(requests.at(-1).sections.records.map(({ id }) => id)).toContain(kept);
  });

  it("drops an answer that leans on a refused step", async () => {
    const flute = ground(3, "flute", "Marit plays the flute", { h: "Marit", i: "flute" });
    const { model } = await scripted(
      () => rule(...chain),
      () => ({ groundings: [steps[0], steps[1], flute], answer: "The flute" }),
    );
    const result = await ask(question, { model });
    expect(result).toMatchObject({ status: "unknown", gaps: ["Aurelio plays [instrument]"] });
  });

  it("marks an assumed step, and rests no answer on assumptions alone", async () => {
    const assumed = (subgoal) => ground(subgoal, null, "", { f: "brass" });
    const family = "{i:instrument} is of {f:family}";
    const first = await scripted(
      () => rule(...chain, family),
      () => ({ groundings: [...steps, assumed(4)], answer: "Brass" }),
    );
    expect(sources(await ask(question, { model: first.model }))).toEqual(["sister", "husband", "trombone", undefined]);
    const second = await scripted(
      () => rule(family),
      () => ({ groundings: [assumed(1)], answer: "Brass" }),
    );
    expect((await ask(question, { model: second.model })).status).toBe("unknown");
  });
});

describe("verifyProof", async () => {
  const { proof } = await ask("What instrument does Noor's sister's husband play?");
  const turns = await memory.scan();
  async function copy() {
    const other = inMemory({ embeddings: false });
    await other.add(turns.map(({ id, text, speaker, at }) => ({ id, text, speaker, at })));
    return other;
  }

  it.each([
    ["quote", ({ steps }) => Object.assign(steps[2].source, { quote: "Aurelio plays the tuba" }), /does not hold/],
    ["record", ({ steps }) => Object.assign(steps[2].source, { id: "flute" }), /does not hold/],
    ["step's binding", ({ steps }) => Object.assign(steps[0].bindings[0], { value: "Marit" }), /no record gives/],
    ["substitution", ({ bindings }) => Object.assign(bindings[2], { value: "flute" }), /conflict/],
    ["statement", ({ steps }) => Object.assign(steps[0], { statement: "Marit is my sister" }), /does not follow/],
    ["list of steps", ({ steps }) => steps.shift(), /not grounded/],
    ["answer", (whole) => Object.assign(whole, { answer: "flute" }), /changed after/],
  ])("fails with an altered %s", async (_, alter, problem) => {
    const altered = structuredClone(proof);
    alter(altered);
    const { valid, problems } = await verifyProof(altered, memory);
    expect(valid).toBe(false);
    expect(problems.join(" ")).toMatch(problem);
  });

  it("fails once a source is forgotten or rewritten", async () => {
    const other = await copy();
    expect(await verifyProof(JSON.parse(JSON.stringify(proof)), other)).toEqual(VALID);
    await other.forget({ ids: ["husband"] });
    await other.add({ id: "trombone", text: `It is false that: ${proof.steps[2].source.quote}` });
    expect((await verifyProof(proof, other)).problems).toEqual([
      'Step 2: record "husband" is not in memory.',
      'Step 3: record "trombone" is not as it was when the proof was made.',
    ]);
  });

  it("works on a backend that can only search", async () => {
    expect(await verifyProof(proof, { search: async () => turns })).toEqual(VALID);
  });

  it.each([undefined, "proof", {}, { ...proof, version: 2 }, { ...proof, timeZone: "Mars" }])(
    "finds a malformed proof invalid (%#)",
    async (given) => expect((await verifyProof(given, memory)).valid).toBe(false),
  );
});
