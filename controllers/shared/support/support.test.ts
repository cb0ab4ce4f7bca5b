import { describe, expect, it } from "vitest";
import { answer } from "../../../index.js";
import { told } from "../../../test/support/told.js";
import { analyseAsked } from "../asked.js";
import { fitRecords } from "../prompt-budget.js";
import { faultIn } from "./fault.js";

const clock = { now: "2026-01-01T00:00:00.000Z", timeZone: "UTC" };

it.each([
  ["What do I drive?", "user: I drive [a Saab].", undefined],
  ["What do I drive?", "user: I don't drive [a Saab].", "denies"],
  ["What can't I eat?", "user: I can't eat [gluten].", undefined],
  ["What am I allergic to?", "user: I can't eat [gluten].", undefined],
  ["What am I allergic to?", "user: I'm not allergic to [gluten].", "denies"],
  ["What did I buy?", "user: I'm going to buy [a Saab].", "plans"],
  ["What do I plan to buy?", "user: I'm going to buy [a Saab].", undefined],
  ["What did I buy?", "assistant: You should buy [a Saab].", "suggests"],
  ["What did you recommend?", "assistant: You should buy [a Saab].", undefined],
  ["What is my favourite film?", "assistant: My favourite film is [Alien].", "assistant"],
  ["Where do I live?", "assistant: As you live in [Graz], take the tram.", undefined],
  ["What do I drive?", "user: My uncle drives [a Saab].", "someone else"],
  ["What does my aunt drive?", "user: My uncle drives [a Saab].", "someone else"],
  ["What does my mother drive?", "user: My mum drives [a Saab].", undefined],
  ["Where does my wife work?", "user: I work at [the zoo].", "someone else"],
  ["What is my cat called?", "user: My neighbour's cat is called [Otto].", "someone else"],
  ["What do I take?", "user: My doctor put me on [statins].", undefined],
  ["Where does Ilse Roth live?", "user: Ilse Brandt lives in [Graz].", "someone else"],
  ["How much did the flute cost?", "user: The oboe cost [900 euros].", "near thing"],
  ["What is my work number?", "user: My home number is [555 0199].", "near thing"],
])("%s, of %j: %s", (question, line, fault) => {
  const [, speaker, said, text] = /^(\w+): (.*\[(.*)\].*)$/.exec(line);
  const record = { id: "r", kind: "turn", speaker, text: said.replace(/[[\]]/g, ""), sources: ["r"] };
  const records = [
    record,
    ...["user", "assistant"].map((other) => ({ ...record, id: other, speaker: other, text: "Hi." })),
  ];
  const analysis = analyseAsked({ question, history: [], clock }, records);
  expect(faultIn(analysis, { record, quote: record.text, text }, records)).toBe(fault);
});

/** A chat reasoner that gives one answer, and one verdict on it if it is asked for that. */
function replying(proposal, fault) {
  const asked = [];
  const judge = async (judgment, input) => {
    asked.push({ name: judgment.name, input });
    return judgment.name === "check_support" ? { fault } : { gaps: [], calculation: null, ...proposal };
  };
  return { asked, model: { kind: "chat", judge } };
}

describe("a chat model's answer", () => {
  const said = "I have never owned a Saab.";
  const proposal = { answer: "a Saab", citations: [{ id: "t1", quote: "owned a Saab" }] };
  const ask = async (text, fault) => {
    const { asked, model } = replying(proposal, fault);
    const memory = await told([`user: ${text}`], { embeddings: false });
    const result = await answer("Which car have I owned?", memory, { model, controller: "direct" });
    return { result, calls: asked.map(({ name }) => name) };
  };

  it("gives way to its sentence when the quote denies it", async () => {
    const { result, calls } = await ask(said, "denies");
    expect(result).toMatchObject({ text: said, status: "partial" });
    expect(result).not.toHaveProperty("confidence");
    expect(calls).toEqual(["compose_answer", "check_support"]);
  });

  it("stands if the model finds that code misread the quote", async () => {
    expect((await ask(said, null)).result).toMatchObject({ text: "a Saab", status: "answered" });
  });

  it("costs no second call when code sees no fault", async () => {
    expect((await ask("I have owned a Saab.", "denies")).calls).toEqual(["compose_answer"]);
  });
});

describe("a later record", () => {
  const crowd = Array.from({ length: 60 }, (_, n) => `user: Choir rehearsal notes, piece ${n}: the room was cold.`);

  it.each([
    ["that names only the old value", "user: Lindenhof shut down, so it is Kreuzsaal from now on."],
    ["in the very next turn", "+user: Oops, I meant Kreuzsaal."],
  ])("%s is searched for, and reaches a chat model", async (_, later) => {
    const memory = await told([...crowd, "user: The room that our choir rehearsal uses is Lindenhof.", later], {
      embeddings: false,
    });
    const { asked, model } = replying({ answer: "Lindenhof", citations: [{ id: "t61", quote: "Lindenhof" }] }, null);
    const { evidence } = await answer("Which room does our choir rehearsal use?", memory, { model });
    expect(asked[0].input.records.map(({ id }) => id)).toContain("t62");
    expect(evidence.map(({ id }) => id)).toContain("t62");
  });

  it("keeps its new value when it is cut to fit a prompt, however low it ranks", () => {
    const filler = "Our choir rehearsal room notes go on for a while here. ".repeat(40);
    const texts = [
      "The choir rehearsal room is Lindenhof.",
      ...Array.from({ length: 20 }, () => filler),
      `${filler}We left Lindenhof. Kreuzsaal it is. ${filler}`,
    ];
    const records = texts.map((text, n) => ({ id: `r${n}`, text, at: new Date(n * 1e9).toISOString(), sources: [] }));
    const fitted = fitRecords(records, "Which is the choir rehearsal room?", 700);
    expect(fitted.length).toBeLessThan(records.length);
    expect(fitted.find(({ id }) => id === "r21").text).toContain("We left Lindenhof. Kreuzsaal it is.");
  });
});
