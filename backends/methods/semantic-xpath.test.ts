import { expect, test, vi } from "vitest";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { options as byWords, pairs } from "../../test/support/methods/semantic-xpath.js";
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
    locate_edits: ({ turns: [{ text }] }) => ({ queries: [`//Day[max(Stop[name="${text.slice(5)}"])]`] }),
    edit_tree: ({ nodes, turns: [{ text }] }) => {
      const target = { n: numberOf(nodes, text.slice(5)), turns: [1] };
      if (text.startsWith("drop")) return { edits: [{ op: "remove", ...target }] };
      const time = pairs({ time: `${Number.parseInt(nodes[target.n - 1]?.attributes.time, 10) + 1}:00` });
      if (text.startsWith("move")) return { edits: [{ op: "change", ...target, attributes: time }] };
      return { edits: [insert(numberOf(nodes, "Day 1"), text)] };
    },
  });
const say = (memory, texts) => memory.add(texts.map((text, n) => said(`t${n}`, text, `06-${10 + n}`)));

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

test("a prompt holds the located part of a large tree, however many revisions there are", async () => {
  const model = editor();
  const days = Array.from({ length: 20 }, (_, day) => [1, 2, 3].map((stop) => `Stop ${day}.${stop}`));
  const memory = await planted(days, { model });
  await say(memory, Array(10).fill("move Stop 6.2"));
  expect((await memory.select('//Stop[name="Stop 6.2"]')).matches[0].attributes.time).toBe("20:00");
  const prompts = model.callsTo("edit_tree").map(({ shown }) => shown.nodes);
  expect(prompts[0]).toHaveLength(5);
  expect(new Set(prompts.map((nodes) => JSON.stringify(nodes).length)).size).toBe(1);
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

test("a recorded model's edits mark a plan as done, and history keeps its draft", async () => {
  const { turns, options } = await recorded("semanticXPath");
  const memory = semanticXPath(hashedStore(), { ...options, ...byWords });
  await memory.add(turns);
  const statuses = async (path) =>
    (await memory.select(`${path}//Item[name="Give the speech"]`)).matches.map(({ attributes }) => attributes.status);
  expect([await statuses(""), await statuses('/Plan[name="Speech"]/Version[1]')]).toEqual([["done"], ["draft nine"]]);
});
