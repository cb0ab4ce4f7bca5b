import { describe, expect, it } from "vitest";
import { answer, inMemory } from "../index.js";
import { localReasoner } from "../models/local/reasoner.js";
import { replying, serving } from "../test/support/chat-judgment.js";
import { diary, now } from "../test/support/diary.js";
import { chainOfTable } from "./chain-of-table.js";

const memory = await diary();
const local = localReasoner({ reader: false, reranker: false });
const ask = (question, options = {}, backend = memory) =>
  answer(question, backend, { controller: "chain-of-table", model: local, now, ...options });
const ids = ({ evidence }) => evidence.map(({ id }) => id);
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("with no chat model", () => {
  it("summarises the day that the line before named, through auto", async () => {
    const result = await ask("Can you summarise that?", { controller: "auto", history: ["We talked on March 5th."] });
    expect(ids(result)).toEqual(["e1", "e2", "e3"]);
    expect(result).toMatchObject({ status: "answered", controller: "chain-of-table" });
    expect(result.text).toMatch(/^5 March 2024, 3 turns:\n- Noor: I planted onions on the allotment\./);
  });

  it("isolates one turn by date, speaker and topic, and traces the rows left", async () => {
    const result = await ask("What did Idris say about the allotment on 14 February?");
    expect(ids(result)).toEqual(["c2"]);
    expect(result.text).toBe("My allotment is all nettles.");
    expect(result.trace.find(({ node }) => node === "narrow").detail.operations).toEqual([
      { operation: "f_value(date, [14 February 2024]), said or happened", rows: 3 },
      { operation: "f_value(speaker, [Idris])", rows: 1 },
    ]);
  });

  it.each([
    ["What did we discuss in March after the 12th?", "after the 12th"],
    ["What did we discuss first yesterday?", "first"],
    ["What did we talk about yesterday while I was driving?", "while I was driving"],
    ["What did we discuss in March except on Tuesday?", "except on Tuesday"],
    ["What did we discuss yesterday and in our first session?", "yesterday"],
  ])("is partial when words are left unread: %s", async (question, words) => {
    expect(await ask(question)).toMatchObject({ status: "partial", gaps: [expect.stringContaining(words)] });
  });

  it("drops the turns that name an excepted subject", async () => {
    const result = await ask("What did we discuss on Monday apart from the ferry?");
    expect([ids(result), result.status]).toEqual([["i1", "i3"], "partial"]);
  });

  it("knows of no fifth conversation in a month that had two", async () => {
    expect((await ask("What did we discuss in our fifth chat in February?")).status).toBe("unknown");
  });

  it.each(["auto", "chain-of-table"])(
    "tells of a meeting, and not of that day's talk, under %s",
    async (controller) => {
      const told = inMemory({ embeddings: false });
      await told.add([
        { id: "idle", text: "My bicycle needs new brakes.", at: "2024-03-12T09:00:00Z" },
        { id: "minutes", text: "At yesterday's meeting we discussed the new roof.", at: "2024-03-13T09:00:00Z" },
      ]);
      const { citations } = await ask("What was discussed at the meeting on 12 March?", { controller }, told);
      expect(citations.map(({ id }) => id)).toEqual(["minutes"]);
    },
  );

  it("reads days in the asker's zone", async () => {
    const result = await ask("What did we discuss on 20 March?", { timeZone: "Asia/Tokyo" });
    expect(ids(result)).toEqual(["k1", "k2", "k3", "l1", "l2", "l3"]);
  });

  it("moves from an empty day to the nearest conversation, and says so", async () => {
    const result = await ask("What did we talk about on 7 March?");
    expect(ids(result)).toEqual(["e1", "e2", "e3"]);
    expect(result.status).toBe("partial");
    expect(result.text).toMatch(/^Nothing was said at that time \(7 March 2024\)\. The nearest match is 5 March 2024/);
  });

  it.each(["What did we discuss in June 2022?", "Recap our fortieth conversation."])(
    "knows nothing of: %s",
    async (q) => {
      expect(await ask(q)).toMatchObject({ status: "unknown", evidence: [] });
    },
  );

  it("looks beyond the last conversation for a topic that was not in it, but not beyond a date", async () => {
    const loose = await ask("What did we say about the ferry last time?");
    expect([ids(loose)[0], codes(loose)]).toEqual(["i2", ["RANGE_WIDENED"]]);
    expect(ids(await ask("What did we say about the ferry on Friday?"))).not.toContain("i2");
  });

  it("says when a range is cut at its cap", async () => {
    const result = await ask("Recap last week.", { controller: chainOfTable({ maxTurns: 4 }) });
    expect([ids(result), codes(result), result.status]).toEqual([
      ["f1", "f2", "f3", "g1"],
      ["RANGE_CAPPED"],
      "partial",
    ]);
  });

  it("works on a backend that can only search", async () => {
    const result = await ask("Recap our third chat.", {}, { search: () => memory.scan() });
    expect(ids(result)).toEqual(["c1", "c2", "c3"]);
  });
});

describe("with a chat model", () => {
  it("asks for a plan when words are left over, and follows its exceptions and places", async () => {
    const operations = [
      { op: "between", column: "date", low: "2024-03-13", high: "2024-03-31" },
      { op: "between", column: "nth_session", low: "1", high: "-2" },
      { op: "except", column: "weekday", values: ["Tuesday", "Saturday"] },
    ];
    const server = await serving(({ name }) =>
      name === "plan_chain" ? { question: "", operations, topic: null } : { summary: "Curry.", citations: [] },
    );
    const result = await ask("What did we discuss in March after the 12th?", { model: server.model });
    expect(ids(result).join(" ")).toBe("g1 g2 g3 i1 i2 i3");
  });

  const question = "Anything on gardening from the day of the big storm?";
  const plan = (...operations) => ({ question, operations, topic: "allotment" });
  const draft = { citations: [{ id: "e1", quote: "onions" }], answer: "Onions.", gaps: [], calculation: null };
  function watched() {
    const filters = [];
    const watch = (read, filterOf) => (first, second) => {
      filters.push(filterOf(first, second));
      return memory[read](first, second);
    };
    const backend = { search: watch("search", (_, { filter }) => filter), scan: watch("scan", (filter) => filter) };
    return { backend, sent: () => JSON.stringify(filters) };
  }

  it.each([
    [{ op: "value", column: "mood", values: ["stormy"] }, /column/],
    [{ op: "value", column: "date", values: ["stormy' OR 1=1"] }, /must be a date/],
    [{ op: "between", column: "session", low: "stormy", high: "3" }, /must be a whole number/],
  ])("has %j repaired before any query", async (bad, fault) => {
    const server = await replying(plan(bad), plan({ op: "value", column: "date", values: ["2024-03-05"] }), draft);
    const { backend, sent } = watched();
    expect(await ask(question, { model: server.model }, backend)).toMatchObject({
      text: "Onions.",
      status: "answered",
    });
    expect(server.requests[1].request.messages.at(-1).content).toMatch(fault);
    expect(sent()).toContain("2024-03-05T00:00:00");
    expect(sent()).not.toMatch(/stormy|mood/);
  });

  it("refuses a plan that stays invalid", async () => {
    const server = await replying(plan({ op: "value", column: "weekday", values: ["stormy"] }));
    const { backend, sent } = watched();
    const result = await ask(question, { model: server.model }, backend);
    expect(result).toMatchObject({ status: "unknown", stopReason: "invalid_reply" });
    expect(sent()).toBe("[]");
  });

  it("never filters by a speaker whom the table does not hold", async () => {
    const server = await replying(plan({ op: "value", column: "speaker", values: ["stormy"] }), draft);
    const { backend, sent } = watched();
    await ask(question, { model: server.model }, backend);
    expect(sent()).not.toContain("stormy");
  });

  it("filters by weekday and time of day", async () => {
    const tuesdays = { op: "value", column: "weekday", values: ["Tuesday"] };
    const nights = { op: "between", column: "time", low: "18:00", high: "02:00" };
    const summary = { summary: "A leak.", citations: [{ id: "b1", quote: "leaking" }] };
    const server = await replying({ ...plan(tuesdays, nights), topic: null }, summary);
    expect(ids(await ask(question, { model: server.model }))).toEqual(["b1", "b2", "b3", "k1", "k2", "k3"]);
  });

  it("summarises a long range in parts that leave no turn out", async () => {
    const long = inMemory({ embeddings: false });
    const turn = (_, n) => ({
      id: `n${n}`,
      text: `Item ${n}. ${"We packed another box. ".repeat(30)}`,
      at: "2024-03-19",
    });
    await long.add(Array.from({ length: 60 }, turn));
    const server = await serving(({ name, sections: { records } }) =>
      name === "join_summaries"
        ? { summary: "Packing." }
        : { summary: "Boxes.", citations: [{ id: records[0].id, quote: "another box" }] },
    );
    const result = await ask("What did we talk about yesterday?", { model: server.model }, long);
    const parts = server.requests.filter(({ name }) => name === "summarise_turns");
    expect(parts.length).toBeGreaterThan(1);
    expect(parts.flatMap(({ sections }) => sections.records.map(({ id }) => id)).sort()).toEqual(ids(result).sort());
    expect([result.text, result.evidence.length]).toEqual(["Packing.", 60]);

    const poor = await ask("Recap yesterday.", { model: server.model, budget: { modelCalls: 1 } }, long);
    expect(poor.text).toMatch(/^19 March 2024, 60 turns:/);
    expect(codes(poor)).toEqual(["SUMMARY_SKIPPED"]);
  });
});
