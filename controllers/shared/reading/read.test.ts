import { describe, expect, it } from "vitest";
import { answer, inMemory, localReasoner } from "../../../index.js";

const now = "2025-09-01T12:00:00Z";
const memory = inMemory();
await memory.add(
  [
    ["03-01", "Noor", "I work at Halden Books, in the poetry section."],
    ["03-01", "Jun", "Lucky you. I bought a folding bicycle yesterday, for 320 euros."],
    ["04-05", "Noor", "I visited Ghent last weekend and ate far too many waffles."],
    ["04-05", "Jun", "Which instrument are you learning?"],
    ["04-05", "Noor", "The accordion."],
    ["05-10", "Jun", "I'll book the ferry tickets."],
    ["05-10", "Jun", "I went swimming in the lake this morning."],
    ["06-14", "Noor", "I visited Tallinn for three days. What a lovely old town!"],
    ["07-19", "Noor", "I changed jobs! I work at the Maritime Museum now."],
    ["07-19", "Jun", "I went swimming in the lake again today. I have three nephews, and all of them came."],
  ].map(([day, speaker, text]) => ({ speaker, text, at: `2025-${day}T10:00:00Z` })),
);
const ask = (question, options = {}) => answer(question, memory, { now, ...options });

describe("the local reader", () => {
  it.each([
    ["Where does Ana work?", "Ana works at Siemens.", "unknown"],
    ["Where was Noor born?", "Noor was born in Ghent.", "partial"],
  ])("is not sure of a superseded record: %s", async (question, text, expected) => {
    const statusWith = async (status) => {
      const search = async () => [{ id: "f", kind: "fact", text, status, at: "2025-01-01T00:00:00Z", sources: ["t"] }];
      return (await answer(question, { search }, { now })).status;
    };
    expect([await statusWith("active"), await statusWith("superseded")]).toEqual(["answered", expected]);
  });

  it.each([
    ["What did Jun buy?", "a folding bicycle"],
    ["How much did Jun pay for the bicycle?", "320 euros"],
    ["When did Jun get the bike?", "28 February 2025"],
    ["Which instrument is Noor learning?", "The accordion"],
    ["Where does Noor work?", "the Maritime Museum (earlier: Halden Books)"],
    ["How many nephews does Jun have?", "three"],
  ])("answers %s", async (question, text) => {
    expect(await ask(question)).toMatchObject({ text, status: "answered" });
  });

  it("names the speaker who volunteered", async () => {
    expect((await ask("Who is booking the ferry?")).text).toBe("Jun");
  });

  it("counts occasions", async () => {
    expect((await ask("How many times has Jun been swimming?")).text).toBe("twice");
  });

  it("gathers a list from the whole history, and counts it", async () => {
    const list = await ask("Which cities has Noor visited?");
    expect(list.text.split(" and ").sort()).toEqual(["Ghent", "Tallinn"]);
    expect(list.citations.slice(0, 2).map(({ quote }) => quote)).toEqual(
      Array(2).fill(expect.stringMatching(/^I visited/)),
    );
    expect((await ask("How many cities has Noor visited?")).text).toMatch(/^2: (Ghent and Tallinn|Tallinn and Ghent)$/);
  });

  it.each([
    ["How many marathons has Jun run?", "at least 4"],
    ["How many stamps has Jun collected?", "31 (earlier: 12)"],
    ["What kind of diet does Jun's tortoise have?", "a varied diet"],
    ["How long has Jun had the tortoise?", expect.not.stringMatching(/days|months/)],
  ])("reads %s", async (question, text) => {
    const diary = inMemory();
    await diary.add(
      [
        "I ran my first marathon in Riga.",
        "I ran my fourth marathon on Sunday!",
        "I've collected 12 stamps so far.",
        "My album is up to 31 stamps.",
        "My tortoise has a varied diet.",
        "I took the tortoise out for a walk today.",
      ].map((text, month) => ({ speaker: "Jun", text, at: `2025-0${month + 1}-10T10:00:00Z` })),
    );
    expect((await answer(question, diary, { now })).text).toEqual(text);
  });

  it("reads a chat as people type it", async () => {
    const chat = inMemory();
    await chat.add([
      { speaker: "Priya", text: "ok so are we actually doing the porto trip or not lol" },
      { speaker: "Priya", text: "booked the flat last night 🎉 £420 total so £140 each" },
      { speaker: "Meg", text: "sent! btw im allergic to shellfish so no seafood places pls" },
    ]);
    expect((await answer("Who is allergic to shellfish?", chat)).text).toBe("Meg");
    expect((await answer("How much was the flat?", chat)).text).toMatch(/^£420/);
    expect((await answer("When is the Porto trip?", chat)).status).toBe("partial");
  });

  it("tells a fact about somebody else from no fact at all", async () => {
    const theirs = await ask("How much did Noor pay for the folding bicycle?");
    expect(theirs).toMatchObject({ status: "unknown", gaps: [expect.stringContaining("someone else")] });
    const nobodys = "What is Jun's blood type?";
    expect(await ask(nobodys)).toMatchObject({ status: "unknown", gaps: [nobodys] });
  });

  it("leaves a gap where it is asked to guess", async () => {
    const result = await ask("Would Noor enjoy a poetry festival?");
    expect(result).toMatchObject({ status: "partial", gaps: [expect.stringContaining("chat model")] });
    expect(result.text).toContain("poetry section");
  });

  it("leaves a gap where it is asked for a total", async () => {
    expect(await ask("How much did Jun pay for the bicycle and ferry in total?")).toMatchObject({
      text: "320 euros",
      status: "partial",
    });
  });

  it("gives the sentence, and still refuses, with neither reader nor reranker", async () => {
    const model = localReasoner({ reader: false, reranker: false });
    expect((await ask("What did Jun buy?", { model })).text).toBe(
      "I bought a folding bicycle yesterday, for 320 euros.",
    );
    expect((await ask("What is Jun's blood type?", { model })).status).toBe("unknown");
  });

  it("answers from one turn that shares no word with the question", async () => {
    const first = inMemory();
    await first.add({ speaker: "Ana", text: "We adopted Miso yesterday!", at: "2026-03-02T18:00:00Z" });
    expect((await answer("When did Ana get her cat?", first)).text).toBe("1 March 2026");
    for (const question of ["What is Ana's favourite colour?", "When did Ana graduate?", "Where does Bob live?"]) {
      expect((await answer(question, first)).status).toBe("unknown");
    }
  });

  it.each([
    ["Wo wohnt meine Schwester?", "Meine Schwester wohnt in Köln."],
    ["我的猫叫什么名字？", "我的猫叫小白。"],
  ])("gives a whole sentence for %s", async (question, sentence) => {
    const other = inMemory();
    await other.add([sentence, "Der Zug kommt um acht.", "今天下雨了。"]);
    expect((await answer(question, other)).text).toBe(sentence);
  });
});
