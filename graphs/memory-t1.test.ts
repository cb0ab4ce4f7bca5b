import { describe, expect, it } from "vitest";
import { answer, inMemory } from "../index.js";
import { localReasoner } from "../models/local/reasoner.js";
import { replying, serving } from "../test/support/chat-judgment.js";

const memory = inMemory({ embeddings: false });
await memory.add(
  [
    ["gala", "2024-01-10", "I went to the observatory gala last night."],
    ["feb", "2024-02-06", "I hiked up Ben Lomond today."],
    ["move", "2024-03-05", "I moved to Dundee yesterday."],
    ["mar", "2024-03-10", "I hiked up Ben Vorlich today."],
    ["chat", "2024-04-09", "The weather is dull, and my tea is cold."],
    ["late", "2024-05-20", "I never told you, but I broke my toe on 9 April."],
    ["other", "2024-06-25", "I broke my finger today."],
    ["undated", "2024-07-04", "I painted a portrait of my neighbour."],
    ["idle", "2024-07-02", "Nothing much is going on."],
  ].map(([id, day, text]) => ({ id, text, speaker: "Noor", at: `${day}T09:00:00Z` })),
);
const model = localReasoner({ reader: false, reranker: false });
const ask = (question, options = {}) =>
  answer(question, memory, { controller: "memory-t1", model, now: "2024-08-01", ...options });
const cited = ({ citations }) => citations.map(({ id }) => id);
const notes = ({ trace }, name) => trace.flatMap(({ node, note }) => (node === name ? note : [])).join(" ");

describe("with no chat model", () => {
  it("dates last night by the day on which it was said, through auto", async () => {
    const result = await ask("When did Noor go to the gala?", { controller: "auto" });
    expect(result).toMatchObject({ text: "9 January 2024", status: "answered", controller: "memory-t1" });
  });

  it.each([
    ["in February", "feb"],
    ["in March", "mar"],
    ["on 6 February", "feb"],
  ])("takes the hike %s, and not its twin", async (when, id) => {
    expect(cited(await ask(`Which hill did Noor hike up ${when}?`))).toEqual([id]);
  });

  it("finds an event that was told weeks later by its own date", async () => {
    const result = await ask("What did Noor break in April?");
    expect([cited(result), notes(result, "gather")]).toEqual([["late"], expect.not.stringContaining("Widened")]);
  });

  it("finds the event that a window hangs on first, and cites it", async () => {
    const result = await ask("Where did Noor hike the week after she moved to Dundee?");
    expect(notes(result, "locate")).toContain("4 March 2024");
    expect(cited(result)).toEqual(["mar", "move"]);
  });

  it("widens to an event that was told two days late, and says so", async () => {
    const result = await ask("What did Noor paint on 2 July?");
    expect(cited(result)).toEqual(["undated"]);
    expect(notes(result, "gather")).toMatch(/^Searched 2 July 2024 .* Widened to 25 June to 9 July 2024/);
  });

  it("is in doubt about an event that is dated a few days off", async () => {
    const result = await ask("Which hill did Noor hike up on 3 February?");
    expect(result).toMatchObject({
      status: "partial",
      gaps: expect.arrayContaining([expect.stringContaining("6 February 2024")]),
    });
  });

  it("gives no event from far outside the window", async () => {
    expect((await ask("Where did Noor hike in October 2023?")).status).toBe("unknown");
  });
});

describe("facts that began before the window", async () => {
  const life = inMemory({ embeddings: false });
  await life.add(
    [
      ["leeds", "2021-04-01", "I live in Leeds."],
      ["acme", "2021-09-06", "I work at Acme."],
      ["initech", "2023-02-06", "I work at Initech now."],
      ["garden", "2023-06-10", "The garden is lovely."],
      ["move", "2024-03-05", "I moved yesterday, and I live in Dundee now."],
      ["globex", "2024-05-03", "I work at Globex now."],
      ["oslo", "2024-06-01", "Back in 2018 I lived in Oslo."],
    ].map(([id, day, text]) => ({ id, text, speaker: "Noor", at: `${day}T09:00:00Z` })),
  );
  const askLife = (question, options = {}) => answer(question, life, { model, now: "2024-08-01", ...options });

  it.each([
    ["Where did Noor work in 2022?", "Acme"],
    ["Where was Noor working in January 2023?", "Acme"],
    ["Where did Noor live in June 2023?", "Leeds"],
    ["Where did Noor live before she moved?", "Leeds"],
  ])("%s", async (question, value) => {
    const result = await askLife(question);
    expect(result.controller).toBe("memory-t1");
    expect(result.text.split("(earlier")[0]).toContain(value);
  });

  it("says that the evidence is older than the window", async () => {
    const { warnings } = await askLife("Where did Noor work in 2022?");
    expect(warnings).toMatchObject([{ code: "OUTSIDE_WINDOW", message: expect.stringContaining("6 September 2021") }]);
  });

  it("does not carry a fact back to before it was so", async () => {
    expect((await askLife("Where did Noor work in 2019?")).status).toBe("unknown");
  });

  it("shows a chat model the records on both sides of the window, in one call", async () => {
    const citations = [{ id: "initech", quote: "Initech" }];
    const server = await replying({ sessions: [], citations, answer: "Initech", gaps: [], calculation: null });
    const result = await askLife("Where was Noor working in June 2023?", { model: server.model });
    const shown = server.requests.flatMap(({ sections }) => sections.sessions.flatMap(({ records }) => records));
    expect(result).toMatchObject({ text: "Initech", status: "answered" });
    expect(shown.map(({ id }) => id)).toEqual(expect.arrayContaining(["initech", "globex"]));
  });
});

describe("with a chat model", () => {
  const selection = { sessions: [], citations: [{ id: "mar", quote: "Ben Vorlich" }], answer: "Ben Vorlich", gaps: [] };
  const shown = ({ sections }) => sections.sessions.flatMap(({ records }) => records.map(({ id }) => id));

  it("makes one call when rules can read the window, and shows only what lies in it", async () => {
    const server = await replying({ ...selection, calculation: null });
    expect((await ask("Where did Noor hike in March?", { model: server.model })).text).toBe("Ben Vorlich");
    expect(server.requests.map(({ name }) => name)).toEqual(["select_evidence"]);
    expect(shown(server.requests[0])).toContain("mar");
    expect(shown(server.requests[0])).not.toContain("feb");
  });

  it("asks for a window that rules cannot read, and widens a wrong guess in steps", async () => {
    const server = await serving(({ name }) =>
      name === "predict_window"
        ? { window: { from: "2022-03-02", to: "2022-04-16" }, anchor: null }
        : { ...selection, calculation: null },
    );
    const result = await ask("Where did Noor hike during Lent?", { model: server.model });
    expect(notes(result, "gather").match(/Widened to/g)).toHaveLength(3);
    expect(notes(result, "gather")).toContain("the whole history");
    expect(result.text).toBe("Ben Vorlich");
  });
});
