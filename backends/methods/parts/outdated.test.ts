import { describe, expect, test } from "vitest";
import { answer } from "../../../answer.js";
import { derive } from "../../../core/derive.js";
import { idsOf } from "../../../core/record.js";
import { recallContext } from "../../../recall-context.js";
import { scripted } from "../../../test/support/methods/scripted.js";
import { said, textsOf } from "../../../test/support/methods/turns.js";
import { inMemory } from "../../stores/in-memory.js";
import { supersede } from "./links.js";
import { methodMemory } from "./memory.js";

const now = "2026-10-01T12:00:00Z";

/** Each turn with its facts, by what they are about. The later of two on one subject supersedes. */
const HISTORY = [
  [
    said("old", "I work at Siemens, and my cat is called Miso. My bike is green.", "01-10"),
    { job: "Ana works at Siemens.", cat: "Ana has a cat called Miso." },
  ],
  [said("leeds", "I was born in Leeds.", "01-11"), { birth: "Ana was born in Leeds." }],
  [said("rent", "My rent is 900 euros.", "01-12"), { rent: "Ana pays 900 euros in rent." }],
  [said("cello", "I play the cello on Sundays.", "02-01"), { hobby: "Ana plays the cello on Sundays." }],
  [said("new", "First week at Bosch done, the team is lovely.", "06-01"), { job: "Ana works at Bosch." }],
  [said("york", "Mum says that the hospital was in York, in fact.", "06-02"), { birth: "Ana was born in York." }],
  [said("rise", "The landlord wants 950 euros a month.", "06-03"), { rent: "Ana pays 950 euros in rent." }],
];

async function filled(store = inMemory(), search = undefined) {
  async function apply([turn], work) {
    for (const [subject, text] of Object.entries(HISTORY.find(([{ id }]) => id === turn.id)[1])) {
      const earlier = await work.scan({ tags: subject });
      const fact = work.put(derive("fact", text, [turn], { tags: [subject] }));
      for (const old of earlier) supersede(work, old, fact);
    }
  }
  const memory = methodMemory(store, { model: scripted() }, { name: "test", batch: 1, apply, search });
  await memory.add(HISTORY.map(([turn]) => turn));
  return memory;
}

const leading = async (search) => search.lead(await search.find(search.query, { kind: "fact" }));

describe("with no chat model", () => {
  const opening = filled(inMemory(), leading);

  test.each([
    ["Where do I work?", "Bosch", "Siemens"],
    ["Which company do I work for?", "Bosch", "Siemens"],
    ["Where was I born?", "York", "Leeds"],
    ["How much is my rent?", "950", "900"],
  ])("%s", async (question, current, old) => {
    const memory = await opening;
    expect((await answer(question, memory, { now })).text.slice(0, current.length)).toBe(current);
    const [best] = (await recallContext(question, memory, { now })).records;
    expect(best.text).toContain(current);
    expect(textsOf(await memory.search(question)).join()).not.toContain(old);
  });

  test.each([
    ["What is my cat called?", "Miso"],
    ["What pet do I have?", "cat"],
    ["What colour is my bike?", "green"],
    ["Where did I work before?", "Siemens"],
  ])("%s is still answered", async (question, wanted) => {
    const memory = await opening;
    const result = await answer(question, memory, { now });
    expect([result.text, result.warnings]).toEqual([expect.stringContaining(wanted), []]);
    expect((await recallContext(question, memory, { now })).text).toContain(wanted);
  });
});

test("a turn is no later value than the fact that was drawn from it", async () => {
  const apply = async (turns, work) => void work.put(derive("fact", "The depot is in Bergen.", turns));
  const memory = methodMemory(inMemory(), { model: scripted() }, { name: "test", batch: 1, apply, search: leading });
  await memory.add(said("depot", "The depot is in the north of Bergen."));
  expect((await answer("Where is the depot?", memory, { now })).text).toMatch(/^[^(]*Bergen$/);
});

test("a chat model is shown the old turn only if it is asked about the past", async () => {
  const memory = await filled();
  const shown = async (question) => {
    const model = scripted({ compose_answer: () => ({ citations: [], answer: null, gaps: [], calculation: null }) });
    await answer(question, memory, { controller: "direct", model, now });
    return textsOf(model.calls[0].shown.records)
      .join()
      .match(/Siemens|Bosch/g);
  };
  expect(new Set(await shown("Where do I work?"))).toEqual(new Set(["Bosch"]));
  expect(new Set(await shown("Where did I work before?"))).toEqual(new Set(["Siemens", "Bosch"]));
});

describe.each([
  ["vectors", () => inMemory()],
  ["words alone", () => inMemory({ embeddings: false })],
])("with %s", (_, store) => {
  test("the old turn is found by its value, by a look back, and before the change", async () => {
    const memory = await filled(store());
    const finds = async (query, filter) => idsOf(await memory.search(query, { filter, now })).includes("old");
    expect(await finds("Where do I work?")).toBe(false);
    expect(await finds("Do I work at Siemens?")).toBe(false);
    expect(await finds("Where do I work?", { said: { to: "2026-03-01" } })).toBe(true);
    for (const query of [
      "Siemens",
      "Where did I work in February?",
      "Where did I work when I got Miso?",
      "Where have I worked?",
    ]) {
      expect([query, await finds(query)]).toEqual([query, true]);
    }
  });

  test("a search of turns alone gives the turn that told of the change", async () => {
    const memory = await filled(store());
    expect(idsOf(await memory.search("Where do I work?", { filter: { kind: "turn" }, k: 1 }))).toEqual(["new"]);
  });
});

test("pages are full, and none brings the old turn back", async () => {
  const memory = await filled();
  const exclude = [];
  for (let page = 0; page < 4; page++)
    exclude.push(...idsOf(await memory.search("Where do I work?", { k: 2, exclude })));
  expect([new Set(exclude).size, exclude.includes("old")]).toEqual([8, false]);
});

test("forgetting the newer turn brings the old value back, through the method or the bare store", async () => {
  for (const isBare of [false, true]) {
    const store = inMemory();
    const memory = await filled(store);
    await (isBare ? store : memory).forget({ ids: "new" });
    expect((await answer("Where do I work?", memory, { now })).text).toContain("Siemens");
  }
});
