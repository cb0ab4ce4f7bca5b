import { describe, expect, it } from "vitest";
import { derive } from "../core/derive.js";
import { answer, inMemory } from "../index.js";
import { replying } from "../test/support/chat-judgment.js";
import { told } from "../test/support/told.js";

const now = "2026-01-01T12:00:00Z";
const ADVICE = "+assistant: A kitchen is a big project! Here are ten kitchen tips to keep your kitchen on budget.";

/** Sessions start on 20 January 2025, a fortnight apart. */
const memory = await told([
  "user: We have decided to redo the kitchen, and I have 9000 euros for it.",
  ADVICE,
  "user: We adopted a greyhound! His name is Biscuit.",
  "+assistant: Congratulations.",
  "user: The kitchen worktop will be oak.",
  ADVICE,
  "+user: Sorry, I meant walnut.",
  "user: Biscuit tore a ligament, and needs six weeks of rest.",
  "user: I renewed my passport.",
  "user: The kitchen is finished at last, and it cost 11000 euros.",
  ADVICE,
]);

const cited = ({ citations }) => citations.map(({ id }) => id);

describe("with the local reasoner", () => {
  it("quotes the user in order of time, with corrections, and does not call it complete", async () => {
    const result = await answer("Summarise how my kitchen developed", memory, { now });
    expect(result.text.split("\n")).toEqual([
      "- 20 January 2025: We have decided to redo the kitchen, and I have 9000 euros for it.",
      "- 17 February 2025: The kitchen worktop will be oak. Sorry, I meant walnut.",
      "- 31 March 2025: The kitchen is finished at last, and it cost 11000 euros.",
    ]);
    expect(result).toMatchObject({ status: "partial", controller: "timeline", warnings: [] });
    expect(result.evidence.map(({ at }) => at)).toEqual(result.evidence.map(({ at }) => at).sort());
  });

  it.each([
    ["Give me a recap of my greyhound", ["t3", "t8"]],
    ["Recap my kitchen in two bullet points", ["t1", "t10"]],
    ["Summarise my kitchen in March 2025", ["t10"]],
    ["Summarise everything", ["t1", "t3", "t5", "t7", "t8", "t9", "t10"]],
    ["Summarise my divorce", []],
  ])("for %j cites %j", async (question, ids) => {
    const result = await answer(question, memory, { now });
    expect([cited(result), result.status]).toEqual([ids, ids.length > 0 ? "partial" : "unknown"]);
  });

  it("quotes the assistant when its advice is asked for", async () => {
    const { text } = await answer("Summarise your advice on the kitchen", memory, { now });
    expect(text).toMatch(/^- 20 January 2025: \(assistant\) A kitchen/);
    expect(text).not.toContain("9000");
  });

  it("takes the topic from the line before", async () => {
    const history = [{ speaker: "user", text: "I keep thinking about the passport." }];
    expect(cited(await answer("Can you recap that?", memory, { now, history }))).toEqual(["t9"]);
  });

  it("says so when it has only a near thing", async () => {
    const lessons = await told(["user: My guitar lessons start on Monday."]);
    const { text } = await answer("Summarise my piano lessons", lessons, { now });
    expect(text).toMatch(/^Nothing found mentions "piano"/);
  });

  it("works on a backend that can only search", async () => {
    const backend = { search: (query, { k }) => memory.search(query, { k }) };
    expect(cited(await answer("Recap my kitchen", backend, { now }))).toEqual(["t1", "t5", "t7", "t10"]);
  });
});

describe("with a chat model", () => {
  const began = { text: "You set aside 9000 euros.", citations: [{ id: "t1", quote: "9000 euros" }] };
  const ended = { text: "It cost 11000.", citations: [{ id: "t10", quote: "it cost 11000 euros" }] };
  const story = { entries: [ended, began], overview: "It ran over budget.", gaps: [] };

  it("has code order and date the entries, in one call", async () => {
    const { model } = await replying(story);
    expect(await answer("Recap my kitchen", memory, { now, model })).toMatchObject({
      text: "It ran over budget.\n- 20 January 2025: You set aside 9000 euros.\n- 31 March 2025: It cost 11000.",
      status: "answered",
      usage: { modelCalls: 1 },
    });
  });

  it("drops an entry whose quote does not hold, and the overview with it", async () => {
    const invented = { ...ended, citations: [{ id: "t10", quote: "it cost 20000 euros" }] };
    const { model } = await replying({ ...story, entries: [began, invented] });
    expect(await answer("Recap my kitchen", memory, { now, model })).toMatchObject({
      text: "- 20 January 2025: You set aside 9000 euros.",
      status: "partial",
      usage: { modelCalls: 1 },
    });
  });

  it("reaches past a session that dwells on the topic, and admits that it read a selection", async () => {
    const dwelling = Array.from({ length: 40 }, (_, n) => `+user: My kitchen, my kitchen: is tile ${n} right for it?`);
    const lines = [
      "user: I have 9000 euros for a kitchen.",
      ...dwelling,
      "user: The fitter left, and the kitchen is done.",
    ];
    const { model, requests } = await replying({ ...story, entries: [began] });
    const result = await answer("Recap my kitchen", await told(lines, { embeddings: false }), { now, model });
    expect(requests[0].text).toContain("The fitter left");
    expect(result).toMatchObject({ status: "partial", gaps: [expect.stringContaining("More was said")] });
  });
});

describe("on a memory that keeps episodes", () => {
  const steps = Array.from({ length: 60 }, (_, n) => ({
    id: `step${n}`,
    speaker: "user",
    session: n < 30 ? "spring" : "summer",
    at: n < 30 ? "2025-04-01T09:00:00Z" : "2025-07-01T09:00:00Z",
    text: `I laid kitchen tile ${n}.`,
  }));

  /** Each episode retells five turns, and has an id that says nothing of its place. */
  async function retold(groups = Array.from({ length: 12 }, (_, n) => steps.slice(5 * n, 5 * n + 5))) {
    const store = inMemory({ embeddings: false });
    await store.add(steps);
    const put = groups.map((turns, n) =>
      derive(
        "episode",
        turns.map(({ text }) => text).join(" "),
        turns.map((turn) => ({ ...turn, sources: [turn.id] })),
        {
          id: `episode${(7 * n) % 12}`,
        },
      ),
    );
    await store.write({ put });
    return store;
  }
  const telling = (...entries) =>
    replying({
      entries: entries.map(([id, quote]) => ({ text: quote, citations: [{ id, quote }] })),
      overview: null,
      gaps: [],
    });

  it.each(["Recap my kitchen", "Summarise everything"])(
    "%j shows more steps than the turns could",
    async (question) => {
      const { model, requests } = await telling(["episode2", "tile 10"], ["episode7", "tile 5"]);
      const { text, evidence } = await answer(question, await retold(), { now, model });
      expect(steps.filter((step) => !requests[0].text.includes(step.text))).toEqual([]);
      expect(text).toBe("- 1 April 2025: tile 5\n- 1 April 2025: tile 10");
      const firsts = evidence.filter(({ kind }) => kind === "episode").map(({ sources }) => sources[0]);
      expect(firsts).toEqual(steps.filter((_, n) => n % 5 === 0).map(({ id }) => id));
    },
  );

  it("dates an episode of several days by them all, and does not ask it for an order", async () => {
    const store = await retold([[steps[0], steps[59]]]);
    const { model } = await telling(["episode0", "tile 59"]);
    expect((await answer("Recap my kitchen", store, { now, model })).text).toBe(
      "- 1 April 2025 to 1 July 2025: tile 59",
    );
    const { evidence } = await answer("In what order did I bring up my kitchen?", store, { now });
    expect(new Set(evidence.map(({ kind }) => kind))).toEqual(new Set(["turn"]));
  });
});
