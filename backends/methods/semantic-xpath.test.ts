import { expect, test, vi } from "vitest";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { options as byWords, pairs } from "../../test/support/methods/semantic-xpath.js";
import { replayed } from "../../test/support/methods/stories.js";
import { hashedStore, said, textsOf } from "../../test/support/methods/turns.js";
import { semanticXPath } from "./semantic-xpath.js";

const schema = { Trip: ["name"], Day: ["name"], Stop: ["name", "time"] };

async function planted(days: string[][], options = {}) {
  const memory = semanticXPath(hashedStore(), { schema, ...byWords, ...options });
  const children = days.map((stops, n) => ({
    type: "Day",
    attributes: { name: `Day ${n + 1}` },
    children: stops.map((name) => ({ type: "Stop", attributes: { name, time: "10:00" } })),
  }));
  await memory.plant({ type: "Trip", attributes: { name: "Lisbon" }, children }, { at: "2026-01-01" });
  return memory;
}
const names = async (memory, query) => (await memory.select(query)).matches.map(({ path }) => path.at(-1));
const insert = (parent, name, more = {}) => ({
  op: "insert",
  n: 999,
  parent,
  before: null,
  type: "Stop",
  attributes: pairs({ name }),
  turns: [1],
  ...more,
});
const numberOf = (nodes, name) => nodes.find(({ attributes }) => attributes.name === name)?.n;

/** Obeys "drop NAME" and "move NAME" (to a new time), and adds any other text to the first day. */
const editor = () =>
  scripted({
    edit_tree: ({ nodes, turns: [{ text }] }) => {
      const target = { n: numberOf(nodes, text.slice(5)), turns: [1] };
      if (text.startsWith("drop")) return { edits: [{ op: "remove", ...target }] };
      const time = pairs({ time: `${Number.parseInt(nodes[target.n - 1]?.attributes.time, 10) + 1}:00` });
      if (text.startsWith("move")) return { edits: [{ op: "change", ...target, attributes: time }] };
      return { edits: [insert(numberOf(nodes, "Day 1"), text)] };
    },
  });
async function say(memory, texts) {
  for (const [n, text] of texts.entries()) await memory.add(said(`t${n}`, text, `06-${10 + n}`));
}

test("avg favours a day full of matches, max the single strongest, and the trace shows each step", async () => {
  const relevance = async (_, texts) => texts.map(Number);
  const memory = await planted([["0.9", "0.1", "0.05"], ["0.603", "0.482", "0.608"], []], { relevance });
  const { matches, trace } = await memory.select('/Trip/Day[avg(Stop[name~="talks"])]');
  expect(matches[0]).toMatchObject({ path: ["Lisbon", "Day 2"], weight: expect.closeTo(0.564, 3) });
  expect(trace.map(({ step, candidates }) => [step, candidates.map(({ weight }) => weight.toFixed(2))])).toEqual([
    ["/Trip", ["1.00"]],
    ['/Day[avg(/Stop[name~="talks"])]', ["0.35", "0.56", "0.00"]],
  ]);
  expect(await names(memory, '//Day[max(Stop[name~="talks"])]')).toEqual(["Day 1", "Day 2"]);

  const weight = async (query) => (await memory.select(query)).matches[0].weight;
  expect(await weight('//Day[1][gmean(Stop[name~="x"])]')).toBeCloseTo(Math.cbrt(0.9 * 0.1 * 0.05));
  expect(await weight('//Day[1][min(Stop[name~="x"])]/Stop[name~="x"]')).toBeCloseTo(0.05 * 0.9);
  expect(await weight('//Stop[1][(name~="x"+min(name~="x",1-name~="x"))/2]')).toBeCloseTo(0.5);
});

test("a question about day 7 returns nothing from other days, and 1-P gives that day's other stops", async () => {
  const days = Array.from({ length: 8 }, (_, n) => [`Workshop ${n + 1}`, `Lunch ${n + 1}`]);
  const model = scripted({ write_tree_query: () => ({ query: "//Day[7]/Stop" }) });
  const memory = await planted(days, { model, guided: true });
  expect(textsOf(await memory.search("What is on day 7?"))).toEqual([
    "Part of Lisbon, as it now stands after every change:\n- Day 7\n  - Workshop 7 (time: 10:00)\n  - Lunch 7 (time: 10:00)",
    "Lisbon > Day 7 > Workshop 7 (time: 10:00)",
    "Lisbon > Day 7 > Lunch 7 (time: 10:00)",
  ]);
  expect((await memory.locate("What is on day 7?")).matches).toHaveLength(2);
  expect(await names(memory, '//Day[7]/Stop[1-[node~="workshop"]]')).toEqual(["Lunch 7"]);
  expect(await names(memory, "//Stop[-3:-2]")).toEqual(["Lunch 7", "Workshop 8"]);
  expect(await names(memory, "//Day[9]")).toEqual([]);
});

test("the default scorer matches by meaning", async () => {
  const stops = ["Keynote talk on parsing", "Seafood dinner", "Swim at the beach"];
  const memory = await planted([stops], { relevance: undefined });
  expect(await names(memory, '//Stop[name~="evening meal"]')).toEqual(["Seafood dinner"]);
  expect(await names(memory, '//Stop[1-name~="evening meal"]')).not.toContain("Seafood dinner");
});

test("a stop removed ten edits ago is gone from the latest version, and whole in history", async () => {
  const memory = await planted([["Poster session", "Lunch"]], { model: editor() });
  await say(memory, ["drop Poster session", ...Array.from({ length: 10 }, (_, n) => `Walk ${n}`)]);
  expect(await names(memory, '//Stop[node~="poster"]')).toEqual([]);
  expect(await names(memory, "//Version")).toHaveLength(12);
  expect(await names(memory, "//Version[1]//Stop")).toEqual(["Poster session", "Lunch"]);
  const { matches } = await memory.select('//Version[change~="removed poster"]//Stop[removed="true"]');
  expect(matches).toMatchObject([{ attributes: { name: "Poster session", time: "10:00" } }]);

  await memory.forget({ ids: "t0" });
  expect(await names(memory, "//Stop[1]")).toEqual(["Poster session"]);
});

test("removing a node takes what it holds out of queries and searches", async () => {
  const memory = await planted([["Lunch"], ["Surfing"]], { model: editor() });
  await say(memory, ["drop Day 2"]);
  expect(await names(memory, "//*")).toEqual(["Lisbon", "Day 1", "Lunch"]);
  const [found] = await memory.search("Surfing", { filter: { kind: "node" } });
  expect(found.text).toMatch(/^Removed: /);
});

test("a prompt holds a part of a large tree, no larger however many revisions there are", async () => {
  const model = editor();
  const days = Array.from({ length: 60 }, (_, day) => [1, 2, 3].map((stop) => `Stop ${day}x${stop}`));
  const memory = await planted(days, { model });
  await say(memory, Array(10).fill("move Stop 46x2"));
  expect((await memory.select('//Stop[name="Stop 46x2"]')).matches[0].attributes.time).toBe("20:00");
  const sizes = model.callsTo("edit_tree").map(({ shown }) => shown.nodes.length);
  expect([sizes[0] < 120, Math.max(...sizes) <= sizes[0] + 2]).toEqual([true, true]);
});

test("edits reach what the model was not shown: a removed node's contents, and a node that is there already", async () => {
  const edit_tree = ({ nodes }) => ({
    edits: [
      { op: "remove", n: numberOf(nodes, "Day 1"), turns: [1] },
      insert(numberOf(nodes, "Day 2"), "Stop 1x149", { attributes: pairs({ name: "Stop 1x149" }) }),
      insert(numberOf(nodes, "Day 2"), "Supper", { n: 998 }),
    ],
  });
  const model = scripted({ edit_tree });
  const days = [0, 1].map((day) => Array.from({ length: 150 }, (_, stop) => `Stop ${day}x${stop}`));
  const memory = await planted(days, { model });
  await say(memory, ["Changes."]);
  expect(numberOf(model.calls[0].shown.nodes, "Stop 1x149")).toBeUndefined();
  expect(await names(memory, "//Stop")).toEqual([...days[1], "Supper"]);
  expect(await names(memory, '//Version//Stop[removed="true"]')).toHaveLength(150);
});

test("with a recorded model, a list and a draft stand as they were left", async () => {
  const memory = await replayed("trees");
  const [[list], [draft]] = [
    await memory.search("What is on my to-do list?"),
    await memory.search("Write the invitation."),
  ];
  expect([list.kind, list.text.match(/gutter|passport|library/g)]).toEqual(["artifact", ["passport", "library"]]);
  expect(draft.text.match(/Marta|Jonas|Priscila|Edu|torch/g).sort()).toEqual(["Edu", "Marta", "Priscila", "torch"]);
});

test("a recorded model's entailment goes by what follows, and not by a shared word", async () => {
  const { matches } = await replayed("entailment");
  expect(matches.map(({ path }) => path.at(-1)).sort()).toEqual(["Picnic in the park", "Walk along the cliffs"]);
});

test("a guided search whose scorer has no model goes on without it", async () => {
  const onWarning = vi.fn();
  const memory = await planted([["Lunch"]], { model: "local", guided: true, relevance: "entailment", onWarning });
  expect((await memory.search("Lisbon"))[0].text).toContain("- Lunch");
  expect(onWarning.mock.calls[0][0].code).toBe("SEARCH_STEP_SKIPPED");
});

test.each([
  ["an unknown parent", insert(9, "Tea")],
  ["a type out of place", insert(2, "Tea", { type: "Trip" })],
  ["an unknown attribute", insert(2, "Tea", { attributes: pairs({ name: "Tea", price: "2" }) })],
  ["a cleared name", { op: "change", n: 3, attributes: pairs({ name: "" }), turns: [1] }],
])("an edit with %s changes nothing", async (_, edit) => {
  const onWarning = vi.fn();
  const model = scripted({ edit_tree: () => ({ edits: [insert(2, "Fine", { n: 50 }), edit] }) });
  const memory = await planted([["Lunch"]], { model, onWarning });
  await say(memory, ["Tea, please."]);
  expect([await names(memory, "//Stop"), onWarning.mock.calls[0][0].code]).toEqual([["Lunch"], "INGESTION_FAILED"]);
});

test("a weekday in a plan is not taken for the one just gone", async () => {
  const model = editor();
  const memory = await planted([[]], { model });
  await say(memory, ["Saturday I pack the kitchen"]);
  expect(model.calls[0].shown.turns[0].dates).toEqual({ Saturday: "13 June 2026" });
  const [found] = await memory.search("kitchen", { filter: { kind: "node" } });
  expect(found.text).toMatch(/^Lisbon > Day 1 > Saturday (\(13 June 2026\) )?I pack the kitchen$/);
});

test("a tree that does not fit the schema is refused with its place, and nothing is stored", async () => {
  const memory = semanticXPath(hashedStore(), { schema });
  const tree = { type: "Trip", attributes: { name: "Lisbon" }, children: [{ type: "Day", attributes: {} }] };
  await expect(memory.plant(tree)).rejects.toThrow('tree.children.0: Day needs its "name".');
  expect(await memory.scan()).toEqual([]);
});

test("a recorded model's edits mark an appointment as done, and history keeps it as it was", async () => {
  const { turns, options } = await recorded("semanticXPath");
  const memory = semanticXPath(hashedStore(), { ...options, ...byWords });
  await memory.add(turns);
  const statuses = async (path) =>
    (await memory.select(`${path}//Item[name="Wedding speech"]`)).matches.map(({ attributes }) => attributes.status);
  expect([await statuses(""), await statuses('/Plan[owner="Tomas"]/Version[1]')]).toEqual([["done"], [undefined]]);
});
