import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { answer } from "../../answer.js";
import { STATUSES } from "../../core/record.js";
import { recallContext } from "../../recall-context.js";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { hashedStore, said, textsOf } from "../../test/support/methods/turns.js";
import { inMemory } from "../stores/in-memory.js";
import { shorten } from "./persona-tree/profile.js";
import { personaTree } from "./persona-tree.js";

const HOBBIES = "psychological.interests";
const op = (op, value, more = {}) => ({ op, person: "Ana", path: HOBBIES, value, turns: [1], ...more });

/** Each turn, said a day after the one before, calls for one list of operations. */
async function edited(replies, options = {}, script = {}) {
  const edit_profile = ({ turns }) => ({
    operations: turns.flatMap(({ n, text }) =>
      replies[Number(/\d+/.exec(text))].map((one) => ({ ...one, turns: [n] })),
    ),
  });
  const [store, model] = [hashedStore(), scripted({ edit_profile, ...script })];
  const memory = personaTree(store, { model, ...options });
  for (const n of replies.keys()) await memory.add(said(`t${n}`, `Remark ${n}.`, `06-1${n}`));
  return { store, model, memory };
}
const values = async (memory, version?) => (await memory.profile("Ana", { version })).leaves.map(({ value }) => value);

test("operations that repeat a leaf make no version", async () => {
  const chess = "Plays chess.";
  const { memory } = await edited([[op("ADD", chess)], [op("ADD", "plays chess")], [op("UPDATE", chess)]]);
  expect(await memory.profile("Ana")).toEqual({
    version: 1,
    leaves: [{ path: HOBBIES, value: chess, sources: ["t0"] }],
  });
});

test("a new hobby keeps the others, a retraction takes only its own, and old versions show it", async () => {
  const { memory } = await edited([
    [op("UPDATE", "Plays chess"), op("ADD", "Has a cat.", { path: "social.pets" })],
    [op("ADD", "Does pottery.")],
    [op("UPDATE", "Does pottery.")],
    [op("DELETE", null)],
  ]);
  expect(await Promise.all([0, 1, 2, 3, 4].map((version) => values(memory, version)))).toEqual([
    [],
    ["Plays chess", "Has a cat."],
    ["Plays chess. Does pottery.", "Has a cat."],
    ["Does pottery.", "Has a cat."],
    ["Has a cat."],
  ]);
  await expect(values(memory, 5)).rejects.toThrow("latest is 4");
  expect((await memory.profile("Tomas")).leaves).toEqual([]);

  await memory.forget({ ids: "t1" });
  await memory.flush();
  expect([await values(memory, 2), await values(memory)]).toEqual([["Does pottery.", "Has a cat."], ["Has a cat."]]);
});

test("working through an old turn again does not undo a later retraction", async () => {
  const pets = { path: "social.pets" };
  const { memory } = await edited([
    [op("ADD", "Plays chess."), op("ADD", "Has a cat.", pets)],
    [op("DELETE", null)],
    [op("ADD", "Has a dog.", pets)],
  ]);
  await memory.forget({ ids: "t2" });
  expect((await memory.flush()).processed).toBe(1);
  expect(await values(memory)).toEqual(["Has a cat."]);
});

test.each([
  ["an unknown trunk", { path: "financial.debts" }],
  ["an inherited trunk", { path: "constructor.name" }],
  ["a trunk for a leaf", { path: "social" }],
  ["a malformed path", { path: "social..__proto__" }],
  ["a value that is not text", { value: { nested: true } }],
  ["a missing value", { value: null }],
  ["someone who did not speak", { person: "Tomas" }],
  ["a leaf too many", { path: "social.pets" }],
])("%s is rejected without damage", async (_, fault) => {
  const onWarning = vi.fn();
  const replies = [[op("ADD", "Plays chess.")], [op("UPDATE", "Skis."), op("ADD", "Rows.", fault)]];
  const { memory } = await edited(replies, { onWarning, leaves: _ === "a leaf too many" ? 1 : 9 });
  expect(onWarning).toHaveBeenCalledWith(expect.objectContaining({ code: "INGESTION_FAILED" }));
  expect(await values(memory)).toEqual(["Plays chess."]);
});

test("a leaf never exceeds its length, and sheds its oldest sentence first", async () => {
  const hobbies = ["Plays chess.", "Does pottery.", "Keeps bees."].map((hobby) => [op("ADD", hobby)]);
  expect(await values((await edited(hobbies, { leafLength: 30 })).memory)).toEqual(["Does pottery. Keeps bees."]);
  const text = fc.string({ unit: fc.constantFrom("word", " ", ". ", "\n", "🐈"), size: "medium" });
  fc.assert(
    fc.property(text, fc.integer({ min: 20, max: 60 }), (value, most) => shorten(value, most).length <= most),
    { seed: 1 },
  );
});

test("fast mode searches nothing", async () => {
  const plan_recall = () => ({ leaves: [1], queries: [] });
  const { memory, store } = await edited([[op("ADD", "Plays chess.")]], { guided: true }, { plan_recall });
  const search = vi.spyOn(store, "search");
  expect(textsOf(await memory.search("What does Ana do for fun?"))).toEqual(["Ana (interests): Plays chess."]);
  expect(search).not.toHaveBeenCalled();
});

test.each([
  ["Plays chess.", "opening"],
  ["Does pottery.", "glaze"],
])("with the profile %j, recall finds a detail that the profile left out", async (hobby, detail) => {
  const plan_recall = ({ profile }) => ({ leaves: [1], queries: [profile[0].value] });
  const { memory, store } = await edited([[op("ADD", hobby)]], { guided: true }, { plan_recall });
  await store.add([
    said("opening", "In chess I always open with the Dutch.", "07-01"),
    said("glaze", "For pottery I use a celadon glaze.", "07-02"),
  ]);
  const found = await memory.search("Any favourite technique?", { mode: "lexical" });
  expect(found.map(({ id, kind }) => (kind === "turn" ? id : kind))).toEqual(["leaf", detail]);

  const onWarning = vi.fn();
  expect((await personaTree(store, { guided: true, model: "local", onWarning }).search("glaze"))[0].id).toBe("glaze");
  expect(onWarning).toHaveBeenCalledOnce();
});

/** An editor that goes by what it is shown: "I like X." adds that sentence, and "I gave up X." takes it out. */
const follower = () =>
  scripted({
    edit_profile: ({ profile, turns }) => {
      const held = new Map(profile.map(({ path, value }) => [path, value]));
      const operations = turns.flatMap(({ n, text }) => {
        const [, verb, thing, subject = "fun"] = /^I (like|gave up|live in) (\w+)(?: as (\w+))?/.exec(text) ?? [];
        const at = { path: `${HOBBIES}.${subject}`, turns: [n] };
        if (verb === "live in") return op("UPDATE", `Lives in ${thing}.`, { ...at, path: "social.home" });
        if (verb === "like") held.set(at.path, `${held.get(at.path) ?? ""} Likes ${thing}.`);
        if (verb !== "gave up") return verb ? op("ADD", `Likes ${thing}.`, at) : [];
        const rest = held.get(at.path).replace(`Likes ${thing}.`, "").trim();
        held.set(at.path, rest);
        return rest ? op("UPDATE", rest, at) : op("DELETE", null, at);
      });
      return { operations };
    },
  });
const hourly = (texts, first = 0) =>
  texts.map((text, n) => ({ id: `t${first + n}`, speaker: "Ana", text, at: new Date((5e5 + first + n) * 3_600_000) }));

test("a leaf that changes twice in one call keeps both versions", async () => {
  const model = follower();
  const memory = personaTree(hashedStore(), { model });
  await memory.add(hourly(["I like chess.", "I like pottery.", "I gave up chess."]));
  expect(model.calls).toHaveLength(1);
  expect([await values(memory, 2), await values(memory)]).toEqual([
    ["Likes chess. Likes pottery."],
    ["Likes pottery."],
  ]);
});

test("a sentence that is copied over does not make a source of a turn that happens to share its name", async () => {
  const memory = personaTree(hashedStore(), { model: follower() });
  await memory.add(hourly(["I like Porto.", "I like chess."]));
  await memory.add(hourly(["I gave up chess.", "It rains in Porto."], 2));
  expect((await memory.profile("Ana")).leaves).toMatchObject([{ value: "Likes Porto.", sources: ["t0", "t1", "t2"] }]);
});

test("a withdrawn liking is left out of advice, and otherwise follows the leaf and the turn that withdrew it", async () => {
  const memory = personaTree(hashedStore(), { model: follower() });
  await memory.add(hourly(["I like chess, my board game.", "I like pottery.", "Nice day.", "I gave up chess."]));
  const search = async (query, options = {}) => textsOf(await memory.search(query, { mode: "lexical", ...options }));
  expect(await search("Suggest a board game")).toEqual(["Ana (interests, fun): Likes pottery."]);
  expect(await search("Suggest a chess book")).toContain("I like chess, my board game.");
  expect(await search("What was my board game?", { k: 3 })).toEqual([
    "Ana (interests, fun): Likes pottery.",
    "I gave up chess.",
    "I like chess, my board game.",
  ]);
  expect(await search("pottery", { filter: { kind: "turn" } })).not.toContain("I gave up chess.");
  expect((await search("board game", { filter: { ids: ["t0", "t1"] } }))[0]).toBe("I like chess, my board game.");
});

test("the profile reaches the block and the evidence, though many turns are closer to the request", async () => {
  const memory = personaTree(inMemory(), { model: follower() });
  const chatter = Array.from({ length: 40 }, (_, n) => `Which music would you recommend for room ${n}?`);
  await memory.add(hourly(["I like fado as music.", ...chatter]));
  const [request, leaf] = ["Could you recommend some music?", "Ana (interests, music): Likes fado."];
  expect((await recallContext(request, memory, { tokens: 200 })).text).toContain(leaf);
  expect(textsOf((await answer(request, memory, { controller: "direct", model: "local" })).evidence)).toContain(leaf);
});

test.each([
  ["adds to a full leaf", (n) => `I like game${n}.`],
  ["rewrites a leaf", (n) => `I live in town${n}.`],
  ["fills or clears a new leaf", (n) => `I ${n % 2 ? "gave up" : "like"} it as topic${n >> 1}.`],
])("an add that %s reads as many records at ten times the history", async (_, text) => {
  async function readsAfter(history) {
    const store = hashedStore();
    const memory = personaTree(store, { model: follower(), leafLength: 60 });
    const turns = hourly(Array.from({ length: history + 16 }, (_, n) => text(n)));
    await memory.add(turns.slice(0, history));
    const spies = (["scan", "get", "search"] as const).map((read) => vi.spyOn(store, read));
    for (const turn of turns.slice(history)) await memory.add(turn);
    return (await Promise.all(spies.flatMap(({ mock }) => mock.results.map(({ value }) => value)))).flat().length;
  }
  expect(await readsAfter(300)).toBeLessThan(1.2 * (await readsAfter(30)));
});

test("a leaf that has let go of old turns is still erased with those that it draws on, and stays as it is", async () => {
  const memory = personaTree(hashedStore(), { model: follower() });
  const fads = Array.from({ length: 8 }, (_, n) => [`I like fad${n}.`, `I gave up fad${n}.`]).flat();
  for (const turn of hourly(["I like Quillon.", ...fads, "I like chess."])) await memory.add(turn);
  expect((await memory.profile("Ana")).leaves[0].sources).not.toContain("t1");
  await memory.forget({ ids: "t2" });
  await memory.flush();
  expect(await values(memory)).toEqual(["Likes Quillon. Likes chess."]);
  await memory.forget({ ids: "t0" });
  await memory.flush();
  expect(JSON.stringify(await memory.scan({ status: STATUSES }))).not.toContain("Quillon");
  expect(await values(memory)).toEqual([expect.stringContaining("chess")]);
});

test.each([
  ["another leaf", "social.pets", 0],
  ["its own leaf, which has since let go", HOBBIES, 10],
])("a name that a leaf took from %s is erased with the turn that told it", async (_, path, changes) => {
  const edit_profile = ({ profile, turns }) => ({
    operations: turns.map(({ n, text }) => {
      const walks = JSON.stringify(profile).includes("Quillon") ? "Walks Quillon." : "Walks a dog.";
      if (text.includes("Quillon")) return op("ADD", "Owns Quillon.", { path, turns: [n] });
      if (text.includes("walk")) return op("ADD", walks, { turns: [n] });
      return op("UPDATE", `${walks} ${text}`, { turns: [n] });
    }),
  });
  const memory = personaTree(hashedStore(), { model: scripted({ edit_profile }) });
  const fads = Array.from({ length: changes }, (_, n) => `Likes fad${n}.`);
  for (const turn of hourly(["My dog is Quillon.", "I walk her.", ...fads])) await memory.add(turn);
  expect((await values(memory)).join()).toContain("Walks Quillon.");
  await memory.forget({ ids: "t0" });
  await memory.flush();
  expect(JSON.stringify(await memory.scan({ status: STATUSES }))).not.toContain("Quillon");
  expect((await values(memory)).join()).toContain("Walks a dog.");
});

test("forgetting a long-held liking, once given up, does not bring back the leaf from before it", async () => {
  const memory = personaTree(hashedStore(), { model: follower() });
  const fads = (name) => Array.from({ length: 12 }, (_, n) => [`I like ${name}${n}.`, `I gave up ${name}${n}.`]).flat();
  const texts = [
    "I like golf.",
    "I like Quillon.",
    "I gave up golf.",
    ...fads("a"),
    "I gave up Quillon.",
    ...fads("b"),
  ];
  await memory.add(hourly([...texts, "I like chess."]));
  await memory.forget({ ids: "t1" });
  await memory.flush();
  expect(await values(memory)).toEqual(["Likes chess."]);
  expect(textsOf(await memory.search("golf chess", { filter: { kind: "leaf" } }))).toEqual([
    "Ana (interests, fun): Likes chess.",
  ]);
});

test("a turn whose sentence a full leaf has shed is still found", async () => {
  const memory = personaTree(hashedStore(), { model: follower(), leafLength: 30 });
  await memory.add(hourly(["I like chess, my sport.", ...Array.from({ length: 20 }, (_, n) => `I like game${n}.`)]));
  expect(textsOf(await memory.search("Suggest a sport", { mode: "lexical" }))).toContain("I like chess, my sport.");
});

test("a sentence that may reword an old one keeps resting on its turn", async () => {
  const rewordings = Array.from({ length: 9 }, (_, n) => [op("UPDATE", `Is unwell, stage ${n}.`)]);
  const { memory } = await edited([[op("ADD", "Has asthma.")], ...rewordings]);
  await memory.forget({ ids: "t0" });
  expect(await values(memory)).toEqual([]);
});

test("leaves that were stored with neither keys nor origins are shown to the editor, and revised", async () => {
  const store = hashedStore();
  const open = () => personaTree(store, { model: follower() });
  await open().add(hourly(["I like chess.", "I like pottery."]));
  const put = (await store.scan({ kind: "leaf", status: STATUSES })).map(({ tags, payload, ...leaf }) => ({
    ...leaf,
    tags: tags.filter((tag) => !tag.startsWith("key:")),
    payload: { ...payload, value: { person: "Ana", path: payload.value.path, value: payload.value.value } },
  }));
  await store.write({ put });
  await open().add(hourly(["I gave up chess."], 2));
  expect(await open().profile("Ana")).toMatchObject({
    version: 3,
    leaves: [{ value: "Likes pottery.", sources: ["t0", "t1", "t2"] }],
  });
});

test("a recorded model's edits follow a change of job, and pass over small talk", async () => {
  const { turns, options } = await recorded("personaTree");
  const memory = personaTree(hashedStore(), options);
  await memory.add(turns);
  expect(`${await values(memory)}`).toContain("Coastal Institute");
  expect(`${await values(memory)}`).not.toContain("Brightwater");
  expect(`${await values(memory, 1)}`).toContain("Brightwater");
  expect(JSON.stringify(await memory.profile("Tomas"))).toContain("peanuts");
  expect(await memory.scan({ kind: "leaf", status: STATUSES, sources: ["t1", "t5", "t10"] })).toEqual([]);
});
