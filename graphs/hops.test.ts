import { readFileSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { planLocally } from "../controllers/ggs/local.js";
import { STRATEGIES } from "../controllers/ggs/plan.js";
import { queriesFor } from "../controllers/goal-mem/rule.js";
import { seal } from "../core/proof.js";
import { Meter } from "../core/usage.js";
import { answer, inMemory, verifyProof } from "../index.js";
import { localModels } from "../models/local/reasoner.js";
import { chatServer } from "../test/support/chat-server.js";

const now = "2025-12-01T12:00:00.000Z";
const at = (day) => new Date(Date.UTC(2025, 0, 1 + day, 12)).toISOString();
const turnsOf = (facts) => Object.entries(facts).map(([id, text], day) => ({ id, text, speaker: "Noor", at: at(day) }));
const ids = (records) => records.map(({ id }) => id);

/** Some facts, among enough talk in the question's own words to fill a first search. */
async function crowded(facts, topics, copies = 1) {
  const memory = inMemory({ embeddings: false });
  const openings = ["I dreamt about", "I read about", "I keep thinking about", "We joked about", "I forgot about"];
  const endings = ["today", "again", "all night", "on the bus"];
  const noise = openings.flatMap((opening) =>
    topics.flatMap((topic) => endings.map((end) => `${opening} ${topic} ${end}.`)),
  );
  const all = Array.from({ length: copies }, (_, copy) =>
    noise.map((text) => (copy ? `${text} (${copy})` : text)),
  ).flat();
  await memory.add([...turnsOf(facts), ...all.map((text, n) => ({ text, speaker: "Noor", at: at(20 + n) }))]);
  return memory;
}

const nothing = { citations: [], answer: null, gaps: [], calculation: null };
const round = { ...nothing, findings: [], action: "answer", query: null, reasoning: null };
async function scripted(script) {
  const server = await chatServer(script);
  onTestFinished(() => server.close());
  return server;
}
const shown = ({ sections }) => ids(sections.records ?? []);

describe("a chat model's first prompt", () => {
  const question = "Where does the founder of the firm that Noor's brother works for live?";
  const facts = {
    brother: "My brother Emeka works for a small firm.",
    firm: "Emeka has been at Tidewater since spring.",
    founder: "Tidewater was set up by Liv Aune.",
    home: "Liv Aune has a house in Molde.",
  };
  const topics = ["where founders live", "how a firm works"];

  it("holds a whole chain under auto, even on a backend that can only search, and not under direct", async () => {
    const memory = await crowded(facts, topics);
    const { model, requests } = await scripted(() => nothing);
    const backend = { search: (query, { k }) => memory.search(query, { k }) };
    await answer(question, backend, { model, now, budget: { modelCalls: 1 } });
    expect(shown(requests[0])).toEqual(expect.arrayContaining(["brother", "firm", "founder"]));
    const direct = await answer(question, memory, { model, now, controller: "direct" });
    expect(direct.usage.searches).toBe(1);
    expect(shown(requests.at(-1))).not.toContain("founder");
  });

  it("costs a bounded number of searches, however large the store", async () => {
    const { model } = await scripted(() => round);
    const { usage } = await answer(question, await crowded(facts, topics, 20), { model, now, controller: "memr3" });
    expect(usage.searches).toBeLessThanOrEqual(14);
  });
});

describe("with a chat model", () => {
  it.each([
    ["memr3", { ...round, action: "retrieve", query: "Wenzel" }],
    ["mempo", { ...nothing, note: { text: "", sources: [] }, reasoning: "", search: "Wenzel" }],
  ])("%s shows a record again when a later query names it", async (controller, reply) => {
    const memory = inMemory({ embeddings: false });
    await memory.add(turnsOf({ early: "Wenzel can play the oboe.", other: "I play chess." }));
    const { model, requests } = await scripted(() => reply);
    await answer("Who can play?", memory, { model, now, controller, budget: { modelCalls: 2 } });
    expect(shown(requests[0])).toContain("early");
    expect(shown(requests[1])).toEqual(["early"]);
  });

  describe("a chain that closes on an outdated link", () => {
    const question = "What does Noor's tutor drive?";
    const turns = turnsOf({
      old: "My tutor is Abel.",
      van: "Abel drives a van.",
      new: "My tutor is Berit.",
      car: "Berit drives a Saab.",
    });
    /** Hides the new link from all but a search for the old one's own words. */
    const backend = {
      search: async (query) => (query.startsWith("My tutor is") ? turns : turns.filter(({ id }) => id !== "new")),
    };
    const cite = (...cited) =>
      turns.filter(({ id }) => cited.includes(id)).map(({ id, text }) => ({ id, quote: text }));

    it.each(["auto", "memr3"])("is put to the model again by %s", async (controller) => {
      const { model } = await scripted((call) => ({
        ...(call.name === "assess_evidence" ? round : nothing),
        ...(shown(call).includes("new")
          ? { answer: "A Saab", citations: cite("new", "car") }
          : { answer: "A van", citations: cite("old", "van") }),
      }));
      const result = await answer(question, backend, { model, now, controller });
      expect(result).toMatchObject({ text: "A Saab", status: "answered", usage: { modelCalls: 2 } });
    });

    it("is grounded again by goal-mem, which drops the old value", async () => {
      const ground = (subgoal, id, values) => ({
        ...{ subgoal, ...cite(id)[0], typed: true, entailed: true },
        bindings: Object.entries(values).map(([variable, value]) => ({ variable, value })),
      });
      const { model } = await scripted((call) => {
        if (call.name === "compose_answer") return { ...nothing, answer: "A Saab", citations: cite("new", "car") };
        if (call.name === "decompose_goal")
          return { goal: "Noor's tutor drives {c}", subgoals: ["{t} is Noor's tutor", "{t} drives {c}"], many: false };
        const [link, t, end, c] = shown(call).includes("new")
          ? ["new", "Berit", "car", "Saab"]
          : ["old", "Abel", "van", "van"];
        const groundings = [ground(1, link, { t }), ground(2, end, { t, c })];
        return { antecedents: [], groundings, keep: [], refuted: false, answer: `A ${c}`, calculation: null };
      });
      const result = await answer(question, backend, { model, now, controller: "goal-mem" });
      expect(result).toMatchObject({ text: "A Saab", status: "answered" });
      expect(ids(result.citations)).toEqual(["new", "car"]);
    });
  });

  it("goal-mem searches for each value of a variable apart", () => {
    const rule = [{ id: 1, atom: "{t} drives {c:car}", parent: null }];
    const bindings = ["Abel", "Berit"].map((value) => ({ variable: "t", value }));
    expect(queriesFor(rule, rule, bindings, [])).toEqual(["Abel drives car", "Berit drives car", "Abel", "Berit"]);
  });

  it("an assumption makes the result partial, and costs auto no further call", async () => {
    const memory = inMemory({ embeddings: false });
    await memory.add(turnsOf({ home: "I live in Graz." }));
    const gaps = ["Assumed: Graz is in Austria."];
    const { model } = await scripted(() => ({
      ...nothing,
      answer: "Austria",
      citations: [{ id: "home", quote: "in Graz" }],
      gaps,
    }));
    const result = await answer("Which country does Noor live in?", memory, { model, now });
    expect(result).toMatchObject({ text: "Austria", status: "partial", gaps, usage: { modelCalls: 1 } });
  });
});

describe("with the local reasoner", () => {
  it.each(["auto", "memr3", "goal-mem", "ggs", "mempo"])(
    "%s gives an answer through a doubtful hop as partial",
    async (controller) => {
      const memory = inMemory();
      await memory.add(
        turnsOf({ rent: "I pay my rent to Osvaldo.", tuba: "Osvaldo plays the tuba.", rain: "It rained all week." }),
      );
      const result = await answer("What instrument does Noor's landlord play?", memory, { now, controller });
      expect(result).toMatchObject({ status: "partial", text: expect.stringContaining("tuba") });
      expect(result.confidence).toBeLessThan(0.72);
      expect(ids(result.citations)).toEqual(expect.arrayContaining(["rent", "tuba"]));
    },
  );

  it("finds a role that is given in other words, among much talk of the role itself", async () => {
    const memory = inMemory();
    const facts = {
      hair: "Ottavio has cut my hair for years.",
      lunch: "I had lunch with Berit.",
      home: "Ottavio grew up in Bari.",
      rival: "Berit grew up in Umeå.",
    };
    const talk = ["I read about", "I joked with Ansgar about", "I dreamt of", "I wrote about"].flatMap((opening) =>
      ["a hairdresser", "hairdressers growing up"].map((topic) => ({ speaker: "Noor", text: `${opening} ${topic}.` })),
    );
    await memory.add([...turnsOf(facts), ...talk]);
    const result = await answer("Where did Noor's hairdresser grow up?", memory, { now });
    expect(result).toMatchObject({ status: "partial", text: expect.stringContaining("Bari") });
  });

  it("each of GGS's directives gives another plan", async () => {
    const question = "Where does the husband of Noor's sister work?";
    const input = {
      ...{ question, query: question, history: [], clock: { now, timeZone: "UTC" }, allowed: [...STRATEGIES] },
      ...{ criteria: [], unmet: [], learnt: [], attempts: [], preferred: [] },
      records: turnsOf({ sister: "My sister Imke is visiting." }),
    };
    const plan = async (directive) =>
      (await planLocally({ ...input, directive }, localModels(new Meter()))).subtasks.map(({ strategy, query }) => [
        strategy,
        query,
      ]);
    const sharpened = "Where does the husband of Imke work?";
    expect((await plan("refine"))[0]).toEqual(["hybrid", sharpened]);
    expect(await plan("change_path")).toContainEqual(["hybrid", "the husband of Imke"]);
    expect(await plan("change_approach")).toEqual([
      ["lexical", sharpened],
      ["semantic", sharpened],
    ]);
    expect((await plan("break_symmetry")).map(([strategy]) => strategy)).toEqual(["names", "neighbours"]);
  });
});

describe("proofs made by release 0.1.0", () => {
  const [sound, ...unsound] = JSON.parse(
    readFileSync(new URL("../test/fixtures/proof-version-1.json", import.meta.url), "utf8"),
  );
  async function memoryOf({ turns }) {
    const memory = inMemory({ embeddings: false });
    await memory.add(turns);
    return memory;
  }

  it.each(sound.proofs)("still verify: $goal", async (proof) => {
    expect(await verifyProof(proof, await memoryOf(sound))).toEqual({ valid: true, problems: [] });
  });

  it.each([
    [0, "Step 1: its record denies it."],
    [1, 'Step 1: record "t3" has since replaced it.'],
    [2, 'Step 2: its record does not name "Clara Voss".'],
  ])("fail where they were never sound (%#)", async (place, problem) => {
    expect((await verifyProof(unsound[place].proofs[0], await memoryOf(unsound[place]))).problems).toEqual([problem]);
  });

  it.each(["the flute", "Aurelio"])("fail with the answer %j, even under a new checksum", async (other) => {
    const { problems } = await verifyProof(seal({ ...sound.proofs[0], answer: other }), await memoryOf(sound));
    expect(problems).toEqual(["The answer is not what the bindings give."]);
  });

  it("fail once a source is superseded", async () => {
    const memory = await memoryOf(sound);
    const [record] = await memory.get(["t3"]);
    await memory.write({ put: [{ ...record, status: "superseded" }] });
    expect((await verifyProof(sound.proofs[0], memory)).problems).toEqual(['Step 3: record "t3" has been superseded.']);
  });
});
