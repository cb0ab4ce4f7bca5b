import { expect, test } from "vitest";
import { script } from "../../test/support/methods/recmem.js";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { hashedStore, said, textsOf } from "../../test/support/methods/turns.js";
import { inMemory } from "../stores/in-memory.js";
import { recmem } from "./recmem.js";

const KNEE = [
  "My knee hurts after running.",
  "The knee is hurting again, even on a short run.",
  "I could not run because of my sore knee.",
  "My knee pain gets worse when I run downhill.",
  "Running still makes my knee ache.",
].map((text, index) => said(`knee${index}`, text, `0${2 * index + 1}-10`));
const KNEE_IDS = KNEE.map(({ id }) => id);
const PHYSIO = said("physio", "A physio taped my sore knee so that I can run without pain.", "10-01");

async function withEpisode(overrides = {}, options = {}) {
  const model = scripted(script, overrides);
  const store = inMemory();
  const memory = recmem(store, { model, ...options });
  await memory.add(KNEE);
  return { memory, model, store, episodes: () => memory.scan({ kind: "episode" }) };
}

test("unrelated turns cost nothing, even if all greet the same person, and are found", async () => {
  const memory = recmem(inMemory(), { model: scripted(script) });
  const news = ["tax is due", "I baked bread", "the bus was late", "I lost my keys", "it may snow", "I took up chess"];
  await memory.add([
    said("hello", "Morning!", "06-16", { speaker: "Bartholomew" }),
    ...news.map((text) => said(text, `Bartholomew, ${text}.`)),
  ]);
  expect(memory.usage().modelCalls).toBe(0);
  expect((await memory.search("What did Ana bake?"))[0].id).toBe("I baked bread");
});

test("four similar turns make nothing, and a fifth, months later, an episode of all five in order", async () => {
  const model = scripted(script);
  const memory = recmem(inMemory(), { model });
  for (const index of [2, 0, 3, 1]) await memory.add(KNEE[index]);
  expect(model.calls).toEqual([]);
  await memory.add(KNEE[4]);
  expect(await memory.scan({ kind: "episode" })).toMatchObject([{ text: textsOf(KNEE).join(" "), sources: KNEE_IDS }]);
});

test("an accepted follow-up rewrites the episode in place, with a new vector", async () => {
  const { memory, store, episodes } = await withEpisode();
  const closeness = async () =>
    (await store.search("physio tape", { mode: "semantic", filter: { kind: "episode" } }))[0].similarity;
  const [[before], far] = [await episodes(), await closeness()];
  await memory.add(PHYSIO);
  expect(await episodes()).toMatchObject([
    { id: before.id, text: `${before.text} ${PHYSIO.text}`, sources: [...KNEE_IDS, "physio"] },
  ]);
  expect(await closeness()).toBeGreaterThan(far);
  expect(await memory.scan({ kind: "fact", sources: "physio" })).toEqual([]);
});

test("forgetting a follow-up rebuilds the episode, though it had left out one of its cluster's turns", async () => {
  const write_episodes = ({ turns }) => script.write_episodes({ turns: turns.slice(1) });
  const { memory, episodes } = await withEpisode({ write_episodes });
  const before = await episodes();
  await memory.add(PHYSIO);
  expect((await episodes())[0].sources).toContain("physio");
  await memory.forget({ ids: "physio" });
  await memory.flush();
  expect(await episodes()).toEqual(before);
});

test("refineFollowUps draws facts from a follow-up too", async () => {
  const { memory } = await withEpisode({}, { refineFollowUps: true });
  await memory.add(PHYSIO);
  expect(await memory.scan({ kind: "fact", sources: "physio" })).toHaveLength(1);
});

test.each([
  ["a refused follow-up", { continue_episode: () => ({ continued: null }) }, 1],
  ["a cluster that gave no episode", { write_episodes: () => ({ episodes: [] }) }, 0],
])("after %s, consolidated turns do not count again", async (_, overrides, count) => {
  const { memory, model, episodes } = await withEpisode(overrides);
  await memory.add(PHYSIO);
  expect(model.callsTo("write_episodes")).toHaveLength(1);
  expect((await episodes()).map(({ sources }) => sources)).toEqual(Array(count).fill(KNEE_IDS));
});

test("a detail that the episode left out becomes a fact, and a known one is not stored twice", async () => {
  const detail = KNEE[3].text;
  const refine_facts = ({ episodes, turns }) => ({
    facts: turns.filter(({ text }) => !episodes.join().includes(text)).map(({ n, text }) => ({ text, turns: [n] })),
  });
  const write_episodes = ({ turns }) => script.write_episodes({ turns: turns.filter(({ text }) => text !== detail) });
  const continue_episode = () => ({ continued: null });
  const { memory, model } = await withEpisode({ write_episodes, continue_episode, refine_facts });
  await memory.add(KNEE.map(({ id, text }) => said(`${id} again`, text, "11-01")));
  expect(model.callsTo("refine_facts").map(({ shown }) => shown.known)).toEqual([[], [detail]]);
  expect(await memory.scan({ kind: "fact" })).toMatchObject([{ text: detail, sources: ["knee3"] }]);
});

test("a message and its reply count once, and the reply is shown as an outline", async () => {
  const model = scripted(script);
  const memory = recmem(inMemory(), { model });
  const advice = `Rest your sore knee from running.\n1. **Ice it**: ${"Wrap the pack in a towel. ".repeat(40)}`;
  const exchange = (turn) => [turn, { ...turn, id: `re ${turn.id}`, speaker: "assistant", text: advice }];
  await memory.add(KNEE.slice(0, 4).flatMap(exchange));
  expect(model.calls).toEqual([]);
  await memory.add(exchange(KNEE[4]));
  expect(textsOf(model.calls[0].shown.turns)).toEqual(
    KNEE.flatMap(({ text }) => [text, "Rest your sore knee from running. … Ice it …"]),
  );
});

test("a search holds all three tiers, at the paper's two facts and two turns for each episode", async () => {
  const { memory } = await withEpisode();
  const kinds = (await memory.search("How is Ana's knee?", { k: 5 })).map(({ kind }) => kind);
  expect(kinds.sort()).toEqual(["episode", "fact", "fact", "turn", "turn"]);
});

test("a higher count means fewer calls", async () => {
  const topics = { "violin lesson practice": 2, "garden tomato harvest": 4, "chess club tournament": 6 };
  const stream = Object.entries(topics).flatMap(([topic, times]) =>
    Array.from({ length: times }, (_, index) => said(`${topic} ${index}`, `${topic} ${index}`)),
  );
  const calls = [];
  for (const count of [2, 4, 6, 7]) {
    const memory = recmem(hashedStore(), { model: scripted(script), count });
    await memory.add(stream);
    calls.push(memory.usage().modelCalls);
  }
  expect(calls).toEqual([6, 4, 2, 0]);
});

test("a chat model's replies on the sample history", async () => {
  const { turns, options } = await recorded("recmem");
  const memory = recmem(inMemory(), options);
  await memory.add(turns);
  await memory.flush();
  const [episode] = await memory.scan({ kind: "episode" });
  expect(episode.text).toMatch(/kayak/);
  expect(episode.sources).toContain("t29");
});
