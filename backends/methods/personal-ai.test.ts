import { describe, expect, test } from "vitest";
import { answer } from "../../answer.js";
import { CHAIN, CHAIN_QUESTION, NEAR_MISSES } from "../../test/support/methods/chain.js";
import { script } from "../../test/support/methods/personal-ai.js";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { hashedStore, said, textsOf } from "../../test/support/methods/turns.js";
import { inMemory } from "../stores/in-memory.js";
import { entityTag } from "./parts/entities.js";
import { NODE_TYPES, toGraph } from "./personal-ai/graph.js";
import { aStar, beamSearch, TRAVERSALS, traversals, waterCircles } from "./personal-ai/traversals.js";
import { personalAi } from "./personal-ai.js";

const FACTS = { filter: { kind: ["thesis", "triple"] } };
const turnsOf = (...texts) => texts.map((text) => said(text, text));

test.each(TRAVERSALS)("%s reaches a fact that shares no word with the question", async (traversal) => {
  const memory = personalAi(inMemory({ embeddings: false }), { model: scripted(script), traversals: [traversal] });
  await memory.add(turnsOf("Clara married Mateo.", "Mateo keeps bees.", "Henrik keeps goats."));
  const found = textsOf(await memory.search("What is the trade of Clara's husband?", FACTS)).join();
  expect(found).toContain("Mateo keeps bees");
  expect(found).not.toContain("goats");
});

test("a name is matched by cosine, or named by the model", async () => {
  const store = inMemory();
  const model = scripted(script, { name_entities: () => ({ entities: ["Henrik"] }) });
  const memory = personalAi(store, { model });
  await memory.add(turnsOf("Henrik sold a kayak.", "Ruth counts seagrass."));
  expect(textsOf(await memory.search("Who sells kayaks?", FACTS))).toEqual(["Henrik sold a kayak."]);
  expect(await memory.search("the seller", FACTS)).toEqual([]);
  expect(await personalAi(store, { model, parseQueries: true }).search("the seller", FACTS)).toHaveLength(1);
});

test("a new home is compared with the old one, and its turn stops winning, in whichever order they are stored", async () => {
  // The model names every pair of homes that it is shown. Which is shown, and which is the older, is decided by code.
  const find_outdated = ({ known = [], fresh }) => {
    const homes = [...known, ...fresh].filter(({ text }) => text.includes("inhabits"));
    return { pairs: homes.length === 2 ? [{ n: homes[1].n, other: homes[0].n }] : [] };
  };
  const batches = [turnsOf("Ana inhabits Leeds.", "Ana adopted Miso."), said("move", "Ana inhabits Porto.", "09-01")];
  for (const order of [batches, batches.toReversed()]) {
    const memory = personalAi(hashedStore(), { model: scripted(script, { find_outdated }) });
    for (const batch of order) await memory.add(batch);
    expect(textsOf(await memory.neighbours("ana")).sort()).toEqual(
      ["Ana adopted Miso", "Ana inhabits Porto"].flatMap((triple) => [triple, `${triple}.`]),
    );
    const found = textsOf(await memory.search("Which town does Ana inhabit?")).join();
    expect([found.includes("Porto"), found.includes("Leeds")]).toEqual([true, false]);
  }
});

test("a chain of four facts leads the results, past turns that are closer to the question", async () => {
  const store = inMemory();
  const memory = personalAi(store, { model: scripted(script) });
  await memory.add(turnsOf(...CHAIN, ...NEAR_MISSES));
  expect(textsOf(await memory.search(CHAIN_QUESTION, { k: 8 }))).toEqual(expect.arrayContaining(CHAIN));
  const plain = textsOf(await store.search(CHAIN_QUESTION, { k: 8, filter: { kind: "turn" } }));
  expect(CHAIN.filter((text) => !plain.includes(text))).not.toEqual([]);
});

test("with no evidence it abstains, and asks no model", async () => {
  const model = scripted();
  const result = await answer("Who is Clara?", personalAi(hashedStore()), { controller: "direct", model });
  expect([result.status, model.calls]).toEqual(["unknown", []]);
});

describe("traversals", () => {
  const fact = (kind, names, similarity = 0.5) => {
    const turn = `turn ${names}`;
    return { id: `${kind} ${names}`, kind, text: "", sources: [turn], tags: names.map(entityTag), similarity };
  };
  const told = (names, similarity = 0.5) => [
    fact("triple", names, similarity),
    fact("thesis", names, similarity),
    { id: `turn ${names}`, kind: "turn", text: "", sources: [`turn ${names}`], similarity },
  ];
  const starts = (...names) => names.map((name) => entityTag(String(name)));
  const ring = (size) => Array.from({ length: size }, (_, n) => fact("triple", [`${n}`, `${(n + 1) % size}`]));
  /** Every two of 14 entities are joined, in each of the three ways. */
  const DENSE = Array.from({ length: 14 }, (_, a) =>
    Array.from({ length: a }, (_, b) => told([`${a}`, `${b}`], ((a * 7 + b * 3) % 10) / 10)),
  ).flat(2);
  const run = (traverse, records, from, exclude) => traverse(toGraph(records, from, exclude), from);

  test("WaterCircles ranks a passage with two of the query's entities above a closer one with one", () => {
    const paths = run(waterCircles, [...told(["a", "x"], 0.9), ...told(["a", "b"], 0.1)], starts("a", "b"));
    const turns = paths.flat().filter(({ record }) => record.kind === "turn");
    expect(turns.map(({ record }) => record.id)).toEqual(["turn a,b", "turn a,x"]);
  });

  test.each(NODE_TYPES)("no %s is visited if it is excluded", (type) => {
    const prefix = { object: "entity:", thesis: "thesis/", episode: "turn/" }[type];
    const from = starts(0, 5);
    const visited = (exclude) =>
      Object.values(traversals)
        .flatMap((traverse) => run(traverse, DENSE, from, exclude).flat())
        .flatMap((edge) => [edge.from, edge.to])
        .filter((node) => node.startsWith(prefix) && !from.includes(node));
    expect(visited(undefined)).not.toEqual([]);
    expect(visited(type)).toEqual([]);
  });

  test("the beam branches past its first step, and reaches no node twice", () => {
    const fork = [fact("triple", ["a", "b"]), fact("triple", ["b", "c"], 0.6), fact("triple", ["b", "d"], 0.4)];
    const ends = (paths) => paths.map((path) => path.map(({ to }) => to.at(-1)).join(""));
    expect(ends(run(beamSearch, fork, starts("a")))).toEqual(["b", "bc", "bd"]);
    const nodes = [...starts(0), ...run(beamSearch, DENSE, starts(0)).map((path) => path.at(-1).to)];
    expect(new Set(nodes).size).toBe(nodes.length);
  });

  test("the beam keeps the ten likeliest steps at each of five depths", () => {
    const spokes = Array.from({ length: 30 }, (_, n) => fact("triple", ["hub", `${n}`], n / 30));
    const kept = run(beamSearch, [fact("triple", ["a", "hub"]), ...spokes], starts("a")).slice(1);
    expect(kept.map((path) => path.at(-1).to)).toEqual(starts(29, 28, 27, 26, 25, 24, 23, 22, 21, 20));
    expect(Math.max(...run(beamSearch, ring(30), starts(0)).map(({ length }) => length))).toBe(5);
  });

  test("limits hold on cycles", () => {
    expect(run(aStar, ring(30), starts(0, 24))).toMatchObject([{ length: 6 }]);
    expect(run(aStar, ring(30), starts(0, 11))).toEqual([]);
    const spokes = Array.from({ length: 200 }, (_, n) => fact("triple", ["0", `spoke ${n}`]));
    expect(run(aStar, [...ring(30), ...spokes], starts(0, 4))).toEqual([]);
    expect(run(waterCircles, ring(30), starts(0))).toHaveLength(6);
    expect(run(waterCircles, DENSE, starts(0, 5))).toHaveLength(25 + 15 + 15);
  });
});

test("a chat model's replies on the sample history", async () => {
  const { turns, options } = await recorded("personalAi");
  const memory = personalAi(inMemory(), options);
  await memory.add(turns);
  expect(textsOf(await memory.search("How does Clara's fiancé earn money?", FACTS)).join()).toContain("bees");
});
