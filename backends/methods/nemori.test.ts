import { expect, test } from "vitest";
import { recallContext } from "../../recall-context.js";
import { episode, script } from "../../test/support/methods/nemori.js";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { hashedStore, said, textsOf } from "../../test/support/methods/turns.js";
import { inMemory } from "../stores/in-memory.js";
import { partition } from "./nemori/episodes.js";
import { nemori } from "./nemori.js";

const sourcesIn = async (memory) => (await memory.scan({ kind: "episode" })).map(({ sources }) => sources);

test("turns wait, searchable, until the buffer fills, and a reopened memory still holds them", async () => {
  const [store, model] = [hashedStore(), scripted(script)];
  const open = () => nemori(store, { model, buffer: 3 });
  await open().add([said("a", "I keep bees."), said("b", "They swarmed.")]);
  expect([model.calls, (await open().search("bees"))[0].id]).toEqual([[], "a"]);
  await open().add(said("c", "I caught them."));
  expect(await sourcesIn(open())).toEqual([["a", "b", "c"]]);
});

test("interleaved topics become separate episodes, and a turn that the model omits is not lost", async () => {
  const narrate_episodes = ({ turns }) => ({
    episodes: ["oven", "tyre"].map((word) => episode(turns.filter(({ text }) => text.includes(word)))),
  });
  const memory = nemori(hashedStore(), { model: scripted(script, { narrate_episodes }) });
  const texts = ["The oven broke.", "I have a flat tyre.", "The oven is gas.", "The tyre is new.", "Oh dear."];
  await memory.add(texts.map((text, index) => said(`t${index}`, text)));
  await memory.flush();
  expect((await sourcesIn(memory)).sort().join(" ")).toBe("t0,t2 t1,t3,t4");
});

test.each([
  ["1,2 2,3", "1,2 3"],
  ["2 3", "1,2 3"],
  ["3 1", "3 1,2"],
  ["1,2,3 2", "1,2,3 "],
])("the groups %j of three turns are mended to %j", (given, mended) => {
  const groups = given.split(" ").map((group) => group.split(",").map(Number));
  expect(partition(groups, 3).join(" ")).toBe(mended);
});

test("an event cut by the buffer becomes one episode, and the same topic a week later another", async () => {
  const join_episodes = ({ known, fresh }) => ({
    joins: [{ known: 1, fresh: 1, title: "The oven", text: `${known[0].text} ${fresh[0].text}` }],
  });
  const memory = nemori(hashedStore(), { model: scripted(script, { join_episodes }), buffer: 2 });
  const texts = ["The oven broke.", "The oven is gas.", "The oven man came.", "The oven works."];
  await memory.add(texts.map((text, index) => said(`t${index}`, text)));
  await memory.add([said("later", "The oven broke again.", "06-23")]);
  await memory.flush();
  expect(await sourcesIn(memory)).toEqual([["t0", "t1", "t2", "t3"], ["later"]]);
  expect((await memory.scan({ kind: "episode" }))[0].text).toMatch(/^The oven\n.*broke.*works/s);
});

test("the predictor sees only titles and known facts, and what it predicts adds no fact", async () => {
  const model = scripted(script);
  const memory = nemori(hashedStore(), { model, similarity: 0.3 });
  await memory.add(said("first", "I keep bees on the roof."));
  await memory.add([said("again", "I keep bees on the roof.", "06-20"), said("new", "One stung me.", "06-20")]);
  await memory.flush();
  expect(model.callsTo("predict_episodes").map(({ shown }) => shown)).toEqual([
    { titles: [{ n: 1, title: "A talk" }], known: [] },
    { titles: [{ n: 1, title: "A talk" }], known: ["Ana said: I keep bees on the roof."] },
  ]);
  expect((await memory.scan({ kind: "fact" })).map(({ sources }) => sources)).toEqual([["first"], ["new"]]);
});

test('"yesterday", said on 16 June, is stored with 15 June, even if the model copies the word', async () => {
  const model = scripted(script);
  const memory = nemori(hashedStore(), { model });
  await memory.add(said("a", "I hived a swarm yesterday."));
  await memory.flush();
  expect(model.calls[0].shown.turns[0].dates).toEqual({ yesterday: "15 June 2026" });
  const dated = expect.stringContaining("yesterday (15 June 2026)");
  expect(textsOf(await memory.scan({ kind: ["episode", "fact"] }))).toEqual([dated, dated]);
});

test("a new home is compared with the old one, which then stops answering", async () => {
  const home = (facts) => facts.find(({ text }) => text.includes("live in"))?.n;
  const reconcile_facts = ({ known, fresh }) => ({
    changes: home(known) ? [{ n: home(fresh), action: "replace", other: home(known), text: null }] : [],
  });
  const memory = nemori(inMemory(), { model: scripted(script, { reconcile_facts }) });
  await memory.add([said("leeds", "I live in Leeds."), said("porto", "I live in Porto.", "09-01")]);
  await memory.flush();
  const found = textsOf(await memory.search("Where does Ana live?")).join();
  expect([found.includes("Porto"), found.includes("Leeds")]).toEqual([true, false]);
});

test("an episode's first source is its own first turn, not one that lent it a name", async () => {
  const narrate_episodes = ({ turns }) => ({
    episodes: [episode(turns.slice(0, 1)), { title: "A swim", text: "Ana swam with Bea.", turns: [2] }],
  });
  const memory = nemori(hashedStore(), { model: scripted(script, { narrate_episodes }) });
  await memory.add([said("name", "My sister is Bea."), said("swim", "I swam with her.")]);
  await memory.flush();
  expect(await sourcesIn(memory)).toContainEqual(["swim", "name"]);
});

test("episodes and facts fill most of a search, and reach the recalled block", async () => {
  const memory = nemori(inMemory(), { model: scripted(script) });
  await memory.add(Array.from({ length: 9 }, (_, n) => said(`t${n}`, `My hive gave ${n} jars.`, `0${n + 1}-10`)));
  await memory.flush();
  const kinds = (await memory.search("How much honey did the hive give?")).map(({ kind }) => kind);
  expect(["episode", "fact", "turn"].map((kind) => kinds.filter((one) => one === kind).length)).toEqual([2, 5, 3]);
  expect((await recallContext("Summarise my hive", memory, { tokens: 300 })).text).toContain("(episode)");
});

test("a recorded model narrates every turn, and retires a job that was left but not a pet", async () => {
  const { turns, options } = await recorded("nemori");
  const memory = nemori(inMemory(), options);
  await memory.add(turns);
  await memory.flush();
  const episodes = await memory.scan({ kind: "episode" });
  expect(new Set(episodes.flatMap(({ sources }) => sources)).size).toBe(turns.length);
  expect(episodes.find(({ sources }) => sources.includes("t11")).text).toMatch(
    /Miso.*1 March 2025|1 March 2025.*Miso/s,
  );
  expect(textsOf(await memory.scan({ kind: "fact", sources: "t13" })).join()).toContain("tabby");
  const retired = textsOf(await memory.scan({ kind: "fact", status: "superseded" })).join();
  expect([retired.includes("Brightwater"), retired.includes("Miso")]).toEqual([true, false]);
});
