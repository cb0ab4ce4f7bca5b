import { expect, test } from "vitest";
import { answer } from "../../answer.js";
import { script } from "../../test/support/methods/kemem.js";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { hashedStore, said, textsOf } from "../../test/support/methods/turns.js";
import { inMemory } from "../stores/in-memory.js";
import { kemem } from "./kemem.js";

const STUDENT = said("intro", "I study at Porto under Professor Reis.");
const TRIPLES = [
  { subject: "Ana", relation: "studies at", object: "Porto" },
  { subject: "Ana", relation: "is advised by", object: "Professor Reis" },
];
const introduced = {
  extract_facts_and_triples: () => ({
    facts: [{ text: "Ana studies at Porto under Professor Reis.", turns: [1], triples: TRIPLES }],
  }),
};
const chatter = (count) => Array.from({ length: count }, (_, n) => said(`t${n}`, `Shall we talk about point ${n}?`));

test("users see their agent's knowledge, and nothing of each other's", async () => {
  const shared = hashedStore();
  await shared.add({ id: "manual", text: "Porto enrols in September." });
  const memory = kemem(hashedStore(), { model: scripted(script, introduced), shared });
  const [ana, tomas] = [memory.scope("ana"), memory.scope("tomas")];
  await ana.add([STUDENT, ...chatter(9)]);
  expect(new Set((await ana.search("Porto", { k: 25 })).map(({ kind, id }) => (id === "manual" ? id : kind)))).toEqual(
    new Set(["manual", "turn", "fact", "summary"]),
  );
  expect(await tomas.search("Porto")).toMatchObject([{ id: "manual" }]);
  expect([await tomas.triples(), await tomas.state(STUDENT.session)]).toEqual([[], []]);
});

test("a repeat adds no fact, a correction supersedes, and forgetting the correction revives", async () => {
  // The model pairs the homes that it is shown, so the old one must be among a new one's neighbours.
  const reconcile_facts = ({ known = [], fresh }) => {
    const [other, own] = [...known, ...fresh].filter(({ text }) => /Leeds|Porto/.test(text));
    const action = own?.text.includes("Leeds") ? "same" : "replace";
    return { changes: own ? [{ n: own.n, action, other: other.n, text: null }] : [] };
  };
  const memory = kemem(inMemory(), { model: scripted(script, { reconcile_facts }) });
  const homes = async () => (await memory.scan({ kind: "fact" })).slice(12);
  const found = async () =>
    new Set(
      textsOf(await memory.search("Where do I live?"))
        .join()
        .match(/Leeds|Porto/g),
    );
  await memory.add(Array.from({ length: 12 }, (_, n) => said(`t${n}`, `I baked cake number ${n}.`, `01-1${n % 10}`)));
  await memory.add([said("a", "I live in Leeds."), said("b", "My home is in Leeds.", "06-17")]);
  expect(await homes()).toMatchObject([{ sources: ["a", "b"] }]);
  await memory.add(said("c", "I live in Porto now.", "09-01"));
  expect([await homes(), await found()]).toMatchObject([[{ sources: ["c"] }], new Set(["Porto"])]);
  await memory.forget({ ids: "c" });
  expect([await homes(), await found()]).toMatchObject([[{ sources: ["a", "b"] }], new Set(["Leeds"])]);
});

test("without inference a turn is kept verbatim, and no model ever sees it", async () => {
  const memory = kemem(hashedStore(), { model: scripted(script) });
  await memory.add(STUDENT, { infer: false });
  await memory.flush();
  expect([textsOf(await memory.scan()), memory.usage().modelCalls]).toEqual([[STUDENT.text], 0]);
});

test("an introduction gives triples that name its turn", async () => {
  const memory = kemem(hashedStore(), { model: scripted(script, introduced) });
  await memory.add(STUDENT);
  expect(await memory.triples("ana")).toEqual(TRIPLES.map((triple) => ({ ...triple, sources: ["intro"] })));
  expect(await memory.triples("Porto")).toMatchObject([TRIPLES[0]]);
});

test("ending a session clears its short-term turns, and their lesson outlives the memory", async () => {
  const store = hashedStore();
  const model = scripted(script, {
    extract_facts_and_triples: () => ({ facts: [] }),
    distil_experience: () => ({ facts: [{ text: "Ana wants tables.", turns: [2] }] }),
  });
  const short = { metadata: { term: "short" } };
  const memory = kemem(store, { model });
  await memory.add([said("chat", "Hm.", "06-16", short), said("lesson", "No, a table.", "06-16", short), STUDENT]);
  expect(await memory.endSession("06-16")).toEqual(["chat"]);
  const reopened = kemem(store, { model });
  await reopened.flush();
  expect(await reopened.scan({ kind: "experience" })).toMatchObject([
    { text: "Ana wants tables.", sources: ["lesson"] },
  ]);
  expect((await reopened.scan({ kind: "turn" })).map(({ id }) => id)).toEqual(["lesson", "intro"]);
});

test("a long session's state is shorter than its transcript, and expands to all of it", async () => {
  const memory = kemem(hashedStore(), { model: scripted(script) });
  const turns = chatter(113);
  await memory.add(turns);
  const state = await memory.state("06-16");
  expect(state.map(({ sources }) => sources.length)).toEqual([100, 10, 1, 1, 1]);
  expect(textsOf(state).join().length).toBeLessThan(textsOf(turns).join().length / 5);
  expect(textsOf(await memory.get(state.flatMap(({ sources }) => sources)))).toEqual(textsOf(turns));
});

test("a chat model's replies on the sample history", async () => {
  const { turns, options } = await recorded("kemem");
  const memory = kemem(inMemory(), options);
  await memory.add(turns);
  await memory.flush();
  const employers = (await memory.triples("Ana")).filter(({ relation }) => relation === "works at");
  expect(employers).toMatchObject([{ object: expect.stringContaining("Coastal Institute"), sources: ["t78"] }]);
  expect(textsOf(await memory.scan({ status: "superseded" })).join()).toContain("Brightwater");
  const { text } = await answer("Where does Ana work?", memory);
  expect([text.includes("Coastal Institute"), text.startsWith("Brightwater")]).toEqual([true, false]);
});
