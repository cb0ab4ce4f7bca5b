import { expect, test } from "vitest";
import { script } from "../../test/support/methods/memory-stack.js";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { hashedStore, said, textsOf, turnIdsOf } from "../../test/support/methods/turns.js";
import { inMemory } from "../stores/in-memory.js";
import { classify, paraphrase } from "./memory-stack/query.js";
import { negates } from "./memory-stack/relations.js";
import { memoryStack } from "./memory-stack.js";

const FACTS = { filter: { kind: "fact" }, now: "2026-10-01T12:00:00Z" };

async function filled(turns, store = hashedStore(), options = {}) {
  const memory = memoryStack(store, { model: scripted(script), ...options });
  for (const batch of turns) await memory.add(batch);
  return memory;
}

test.each([
  ["What did you recommend for my back?", ["assistant", "preference"]],
  ["Remind me of the assistant's advice.", ["assistant"]],
  ["Can you suggest a film?", ["preference"]],
  ["Could you tell me where I live now?", ["update"]],
  ["Where did she work before her current job?", []],
  ["How many races has he run?", ["multiSession"]],
])("classifies %s", (query, flags) => {
  expect(Object.entries(classify(query)).flatMap(([flag, isSet]) => (isSet ? flag : []))).toEqual(flags);
});

test("paraphrases by rule", () => {
  expect(paraphrase("What is Ana's job?")).toEqual(["ana job", "ana work", "ana employer"]);
  expect(paraphrase("Who is it?")).toEqual([]);
});

test.each([
  ["Ana eats meat.", "Ana no longer eats meat.", true],
  ["Ana doesn't eat meat.", "Ana eats meat.", true],
  ["Ana eats meat.", "Ana does not eat fish.", false],
  ["Ana never eats meat.", "Ana does not eat meat.", false],
])("%s / %s", (a, b, expected) => expect(negates(a, b)).toBe(expected));

test("asking what the assistant suggested gives only the assistant's memories", async () => {
  const advice = said("advice", "Try the coast path for your walk.", "06-16", { speaker: "assistant" });
  const mine = said("mine", "My sister suggested the river path for my walk.");
  const question = "Which path did you suggest for my walk?";
  const found = await (await filled([[mine, advice]])).search(question);
  expect(found.map(({ kind, sources }) => `${kind} ${sources}`).sort()).toEqual(["fact advice", "turn advice"]);
  expect(turnIdsOf(await (await filled([mine])).search(question))).toContain("mine");
});

const JOBS = [
  said("first", "I work at Brightwater.", "01-10"),
  said("second", "I work at Coastal.", "06-01"),
  said("third", "I work at Delta.", "07-01"),
];

test.each([
  [0, 1, 2],
  [2, 1, 0],
  [0, 2, 1],
])("after changes of job, stored in the order %i %i %i, only a look back finds the old ones", async (...order) => {
  const memory = await filled(order.map((index) => JOBS[index]));
  expect(turnIdsOf(await memory.search("Where does Ana work now?"))).toEqual(["third", "third"]);
  expect(turnIdsOf(await memory.search("Where did Ana work before?", FACTS)).sort()).toEqual([
    "first",
    "second",
    "third",
  ]);
  const [first, second, third] = await memory.scan({ kind: "fact", status: ["active", "superseded"] });
  expect([first.successor, second.successor]).toEqual([second.id, third.id]);
  const confidence = (newer, older) => newer.links.find(({ type, to }) => type === "supersedes" && to === older.id);
  expect(confidence(second, first).weight).toBeCloseTo(0.95);
  expect(confidence(third, second).weight).toBeCloseTo(0.85);
});

test.each([
  ["birthplace", "Ana was born in the town of Porto.", "superseded"],
  ["date of birth", "Ana was born in 1990.", undefined],
  ["mother's place of birth", "Ana's mother was born in Porto.", undefined],
])("a later fact with the attribute %s (%s) leaves a place of birth %s", async (attribute, text, status) => {
  const extract_typed_facts = ({ turns: [{ n, text }] }) => {
    const [value] = /\w+(?=\.$)/.exec(text);
    const slot = { subject: "Ana", attribute: value === "Leeds" ? "place of birth" : attribute, value };
    return { facts: [{ text, turns: [n], type: "fact", slot }] };
  };
  const options = { model: scripted({ extract_typed_facts }), related: 0.1 };
  const memory = await filled([said("a", "Ana was born in Leeds."), said("b", text, "07-01")], hashedStore(), options);
  expect((await memory.scan({ kind: "fact", status: ["active", "superseded"] }))[0].status).toBe(status);
});

test("links what follows, what is near, what elaborates and what is negated", async () => {
  const memory = await filled(
    [
      [said("a", "I play the cello."), said("b", "I eat meat.")],
      [said("c", "I play the cello in a quartet.", "07-01"), said("d", "I no longer eat meat.", "07-01")],
    ],
    inMemory(),
  );
  const facts = await memory.scan({ kind: "fact", status: ["active", "superseded"] });
  const turnOf = (id) => facts.find((fact) => fact.id === id).sources;
  const links = facts.flatMap(({ id, links = [] }) =>
    links.map(({ type, to }) => `${turnOf(id)} ${type} ${turnOf(to)}`),
  );
  expect(links).toEqual(expect.arrayContaining(["b follows a", "c same_topic a", "c elaborates a", "d supersedes b"]));
  expect(links.filter((link) => /^(c .* b|d .* a)$/.test(link))).toEqual([]);
});

test("facts that share only a person and a date are not related", async () => {
  const memory = await filled([[said("a", "I swam on 8 May 2025."), said("b", "I voted on 8 May 2025.")]]);
  const links = (await memory.scan({ kind: "fact" })).flatMap(({ links = [] }) => links);
  expect(links).toMatchObject([{ type: "follows" }]);
});

test("finds a code and a paraphrase, and an old match beats what is fresh and well linked, with no model", async () => {
  const fresh = ["weekly", "daily", "happily", "early"].map((word) =>
    said(word, `I swim in the lake ${word}.`, "09-30"),
  );
  const old = [said("code", "The locker is XK-4471.", "01-05"), said("doctor", "My physician is Dr Reis.", "01-20")];
  const memory = await filled([...old, fresh], inMemory());
  const spent = memory.usage();
  const best = async (query) => (await memory.search(query, FACTS))[0].sources;
  expect(await best("XK-4471")).toEqual(["code"]);
  expect(await best("Who is Ana's doctor?")).toEqual(["doctor"]);
  expect(await best("Which locker is Ana's?")).toEqual(["code"]);
  expect(memory.usage()).toEqual(spent);
});

test("a query that names a time keeps to the facts of that time", async () => {
  const memory = await filled([said("march", "I ran a race.", "03-10"), said("june", "I ran a race again.", "06-10")]);
  expect(turnIdsOf(await memory.search("Which race was run in March?", FACTS))).toEqual(["march"]);
});

test("the model may rephrase and rerank, and a search goes on without it", async () => {
  const model = scripted(script, {
    rephrase_query: () => ({ phrasings: ["paddling"] }),
    score_facts: ({ facts }) => ({
      scores: facts.map(({ n, text }) => ({ n, score: text.includes(plain[1]) ? 1 : 0 })),
    }),
  });
  const store = hashedStore();
  const turns = [said("red", "I own a red kayak."), said("blue", "I own a blue kayak.")];
  const options = { rephrase: true, rerank: true };
  const ask = async (memory) => turnIdsOf(await memory.search("Are both kayaks owned?", FACTS));
  const plain = await ask(await filled([turns], store));
  expect(await ask(memoryStack(store, { ...options, model }))).toEqual(plain.toReversed());
  expect(model.calls.map(({ name }) => name)).toEqual(["rephrase_query", "score_facts"]);

  const warnings = [];
  const keyless = memoryStack(store, { ...options, model: "local", onWarning: ({ code }) => warnings.push(code) });
  expect([await ask(keyless), warnings[0]]).toEqual([plain, "SEARCH_STEP_SKIPPED"]);
});

test("a chat model's replies on the sample history", async () => {
  const { turns, options } = await recorded("memoryStack");
  const memory = memoryStack(inMemory(), options);
  await memory.add(turns);
  const [now, before] = await Promise.all(
    ["Where does Ana work now?", "Where did Ana work before?"].map((query) => memory.search(query, FACTS)),
  );
  expect(textsOf(now.slice(0, 3)).join()).toContain("Coastal Institute");
  expect(textsOf(now).join()).not.toMatch(/works.* at Brightwater/);
  expect(textsOf(before.filter(({ status }) => status === "superseded")).join()).toContain("Brightwater");
});
