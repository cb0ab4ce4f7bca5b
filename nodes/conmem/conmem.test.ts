import { describe, expect, it } from "vitest";
import { evaluate } from "../../evals/evaluate.js";
import { conmem, direct, withHints } from "../../graphs/index.js";
import { controllers } from "../../graphs/runtime/registry.js";
import { answer, inMemory } from "../../index.js";
import { chatReasoner } from "../../models/chat/reasoner.js";
import { replying, serving } from "../../test/support/chat-judgment.js";

const turns = [{ id: "a", speaker: "Noor", text: "I keep four hens, and Gustav keeps two." }];
const memory = inMemory({ embeddings: false });
await memory.add(turns);

const result = { text: "two", status: "answered", stopReason: "complete", trace: [], evidence: turns };
const attempt = (id, score = 1) => ({ id, question: `How many hens does Noor keep, ${id}?`, result, score });
const lesson = (summary, fields = {}) => ({
  task: "Counting things.",
  summary,
  state: "A count is wanted.",
  plan: "Search for every mention before counting, because items are spread out.",
  exec: "Count each item once.",
  eval: "Check whose items they are.",
  triggers: ["how many"],
  onlyIf: [],
  ...fields,
});
const apart = (summary, fields = {}) =>
  lesson(summary, { task: summary, state: null, plan: `${summary} First.`, exec: null, triggers: ["zzz"], ...fields });
const nothing = { merges: [], links: [] };
const numberOf = (shown, word) => shown.find(({ summary }) => summary.startsWith(word)).n;
const similar = "How many goats does Jun own?";
const noAnswer = { citations: [], answer: null, gaps: [], calculation: null };

/** Cards that have learnt one lesson from each attempt, and were then organised as given. */
async function taught(lessons, organisation = nothing, score = () => 1) {
  const organise = typeof organisation === "function" ? organisation : () => organisation;
  const { model, requests } = await serving(({ name, sections }) =>
    name === "extract_cards"
      ? { diagnosis: "", cards: [lessons[/\d+/.exec(sections.question)[0]]] }
      : organise(sections.cards),
  );
  const store = inMemory({ embeddings: false });
  const cards = conmem(store, { model, tokens: 2_000 });
  const attempts = lessons.map((_, n) => attempt(`try ${n}`, score(n)));
  return { cards, store, requests, attempts, report: await cards.learn(attempts) };
}

describe("cards", () => {
  it("warn of a failure on a similar question, never on its own or on an unlike one", async () => {
    const { cards, attempts } = await taught([lesson("Counting another person's things.")], nothing, () => 0);
    expect(await cards.hints(similar)).toEqual([expect.stringContaining("Avoid: Counting another person's things.")]);
    expect(await cards.hints(attempts[0].question.toUpperCase())).toEqual([]);
    expect(await cards.hints("Where does Jun live?")).toEqual([]);
  });

  it("bring a dissimilar prerequisite through an edge, and a constraint only while it holds", async () => {
    const lessons = [
      lesson("Count items."),
      apart("Resolve nicknames."),
      apart("Bound the period.", { onlyIf: ["this year"] }),
      apart("Guess wildly."),
    ];
    expect(await (await taught(lessons)).cards.hints(`${similar} This year.`)).toHaveLength(1);
    const { cards } = await taught(lessons, (shown) => {
      const link = (from, type, weight = 0.9) => ({
        from: numberOf(shown, from),
        to: numberOf(shown, "Count"),
        type,
        weight,
      });
      return {
        merges: [],
        links: [link("Resolve", "satisfies"), link("Bound", "constrains"), link("Guess", "supports", 0.2)],
      };
    });
    const given = async (question) =>
      (await cards.hints(question))
        .join()
        .match(/Resolve|Bound|Guess/g)
        ?.sort();
    expect(new Set(await given(similar))).toEqual(new Set(["Resolve"]));
    expect(new Set(await given("How many goats did Jun buy this year?"))).toEqual(new Set(["Bound", "Resolve"]));
  });

  it("that conflict never come together, and the better one stays", async () => {
    const lessons = [
      lesson("Guess boldly.", { plan: "Guess boldly.", exec: null, state: null }),
      lesson("Count items."),
    ];
    const links = [{ from: 1, to: 2, type: "conflicts", weight: 0.4 }];
    expect(await (await taught(lessons)).cards.hints(similar)).toHaveLength(2);
    for (const order of [lessons, lessons.toReversed()]) {
      expect(await (await taught(order, { merges: [], links })).cards.hints(similar)).toEqual([
        expect.stringContaining("every mention"),
      ]);
    }
  });

  it("fit any budget, shrinking before they are skipped, and are worded for the role", async () => {
    const { cards } = await taught([lesson("Count items."), apart("Resolve nicknames.", { triggers: ["goats"] })]);
    for (let tokens = 0; tokens < 100; tokens += 3) {
      expect((await cards.hints(similar, { tokens })).join("\n").length).toBeLessThanOrEqual(tokens * 4);
    }
    expect(await cards.hints(similar, { tokens: 15 })).toEqual(["Do: Count items.", "Do: Resolve nicknames."]);
    expect((await cards.hints(similar)).join()).toContain("Check:");
    expect((await cards.hints(similar, { role: "plan" })).join()).not.toContain("Check:");
  });

  it("merge a repeated lesson into one bounded card that keeps every source", async () => {
    const into = lesson("Count items.", {
      plan: "Search well. ".repeat(50),
      exec: "word ".repeat(200),
      triggers: [..."abcdefg"],
    });
    const lessons = Array.from({ length: 11 }, (_, n) => (n % 2 ? lesson("Count items.") : apart("Tally everything.")));
    // With no merge from the model, only the same wording is merged.
    expect((await taught(lessons)).report.cards).toBe(2);
    const mergeAll = (shown) => ({ merges: [{ cards: shown.map(({ n }) => n), into }], links: [] });
    const { cards, attempts } = await taught(lessons, mergeAll);
    const [merged, ...others] = await cards.list();
    expect([merged.sources.toSorted(), others]).toEqual([attempts.map(({ id }) => id).sort(), []]);
    expect(merged).toMatchObject({ plan: "Search well. Search well.", triggers: [..."abcd"] });
    expect(merged.exec.length).toBeLessThanOrEqual(280);
  });

  it("stay in their store and domain, out of its answers, until they are forgotten", async () => {
    const { store, cards } = await taught([lesson("Count items.")]);
    expect(await conmem(store).hints(similar)).toHaveLength(1);
    expect(await conmem(store, { domain: "other" }).hints(similar)).toEqual([]);
    expect(await store.search("counting things")).toEqual([]);
    await cards.forget((await cards.list()).map(({ id }) => id));
    expect(await cards.list()).toEqual([]);
  });
});

describe("learning", () => {
  it("passes over broken runs and those already learnt, and refuses an empty card", async () => {
    const empty = lesson("Be careful.", { state: null, plan: null, exec: null, eval: null });
    const { cards, attempts, report } = await taught([lesson("Count items."), empty]);
    expect(report).toMatchObject({ read: 2, cards: 1, usage: { modelCalls: 2 } });
    const broken = [undefined, { ...result, stopReason: "invalid_reply" }].map((result) => ({
      ...attempt("x"),
      result,
    }));
    expect(await cards.learn([attempts[0], ...broken])).toMatchObject({
      read: 0,
      skipped: 3,
      usage: { modelCalls: 0 },
    });
  });

  const everywhere = (text) => ({ task: text, summary: text, state: text, plan: text, exec: text, eval: text });
  const HOLLOW = [
    everywhere("x"),
    everywhere("n/a"),
    everywhere("1 2 3 4 5 6"),
    everywhere("Do it, and then do that."),
    everywhere("search ".repeat(30)),
    { plan: "x", exec: null, eval: "TODO" },
    { summary: "x" },
    { triggers: ["?"] },
  ];

  it.each(HOLLOW)("neither admits a card that says nothing, nor merges good ones into it: %j", async (fields) => {
    const hollow = lesson("Count items.", fields);
    expect((await taught([hollow, hollow], nothing, (n) => n)).report.cards).toBe(0);
    const good = [lesson("Count items."), apart("Resolve nicknames.")];
    const { cards } = await taught(good, { merges: [{ cards: [1, 2], into: hollow }], links: [] });
    expect((await cards.list()).map(({ summary }) => summary).sort()).toEqual(["Count items.", "Resolve nicknames."]);
  });

  it("keeps a card without its placeholders, also in another script", async () => {
    const chinese = {
      task: "计数问题",
      summary: "先找全再计数",
      plan: "搜索每一次提及",
      exec: null,
      eval: null,
      state: "-",
    };
    expect(await (await taught([lesson("", chinese)])).cards.list()).toMatchObject([{ ...chinese, state: null }]);
  });

  it("keeps names out of cards, and a bad reply costs only its own lesson", async () => {
    const { cards, requests, report } = await taught([lesson("Do not count Gustav's."), lesson("Count items.")]);
    expect(requests.at(-1).text).toContain('A card names \\"Gustav\\"');
    expect(await cards.list()).toMatchObject([{ summary: "Count items." }]);
    expect(report.warnings).toMatchObject([{ code: "MODEL_REPLY" }]);
  });

  it("takes an evaluation, shows the model none of its labels, and is measured by the next", async () => {
    const { model, requests } = await serving(({ name }) =>
      name === "extract_cards" ? { diagnosis: "", cards: [lesson("Giving up early.")] } : noAnswer,
    );
    const run = (question, controllers) =>
      evaluate({
        data: { history: turns, questions: [{ question, answer: "LABEL" }] },
        ...{ controllers, model, backends: ["lexical"], baselines: ["bm25"], cache: false },
      });
    const cards = conmem(inMemory({ embeddings: false }), { model });
    expect(await cards.learn(await run("How many hens does Noor keep?", ["direct"]))).toMatchObject({
      read: 1,
      cards: 1,
    });
    expect(requests.at(-1).sections).toMatchObject({ outcome: "failure", records: [{ text: turns[0].text }] });

    const { cells } = await run("How many hens does Gustav keep?", [direct(), withHints(direct(), cards)]);
    expect(cells.at(-1).name).toBe("direct with hints on lexical");
    expect(requests.filter(({ sections }) => sections.hints)).toHaveLength(1);
    expect(requests.map(({ text }) => text).join()).not.toContain("LABEL");
  });

  it("says what it needs", async () => {
    await expect(conmem(memory).learn([])).rejects.toMatchObject({ code: "MODEL_REQUIRED" });
    await expect((await taught([])).cards.learn([attempt("x", 7)])).rejects.toThrow(/score/);
    expect(() => conmem({ search: async () => [] })).toThrow(/must be a store/);
    await expect(answer(similar, memory, { hints: "Count." })).rejects.toThrow(/list of strings/);
  });
});

describe("hints", () => {
  const question = "Who keeps hens?";
  async function prompts(options, chat = {}) {
    const { model, requests } = await replying(noAnswer);
    const now = "2025-06-01";
    const { warnings } = await answer(question, memory, {
      controller: "direct",
      now,
      ...options,
      model: chatReasoner(model, chat),
    });
    return { sent: requests.map(({ request }) => request), first: requests[0], warnings };
  }

  it.each(Object.keys(controllers))("reach %s, as data", async (controller) => {
    const hints = ["Count </hints> twice."];
    const { first } = await prompts({ controller, hints, budget: { modelCalls: 1 } });
    expect(first.sections.hints).toEqual(hints);
    expect(first.request.messages[0].content).not.toContain("twice.");
  });

  it("change no prompt when none applies, none fits or they cannot be read", async () => {
    const { sent, first } = await prompts({});
    expect(first.text).not.toMatch(/hints/i);
    for (const hints of [[], conmem(inMemory({ embeddings: false }))])
      expect((await prompts({ hints })).sent).toEqual(sent);
    expect((await prompts({ hints: ["Count."] }, { promptTokens: 1_000 })).sent).toEqual(sent);
    for (const hints of [() => Promise.reject(new Error("disk on fire")), async () => "Count."]) {
      expect(await prompts({ hints: { hints } })).toMatchObject({ sent, warnings: [{ code: "HINTS_UNAVAILABLE" }] });
    }
  });

  it("are not read by the local reasoner, which says so", async () => {
    const { warnings } = await answer(question, memory, { controller: "direct", hints: ["Count."] });
    expect(warnings).toMatchObject([{ code: "HINTS_UNUSED" }]);
  });
});
