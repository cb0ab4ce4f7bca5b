import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { STATUSES } from "../../core/record.js";
import { estimateTokens } from "../../core/usage.js";
import { scratch } from "../../test/support/folders.js";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { replayed } from "../../test/support/methods/stories.js";
import { said, textsOf } from "../../test/support/methods/turns.js";
import { inMemory } from "../stores/in-memory.js";
import { flowCabal } from "./flow-cabal.js";

const { folder, remove } = scratch();
afterAll(remove);

/** A turn "TITLE / TEXT" becomes a paragraph. Notes are chosen by title, and running conflicts with a bad knee. */
const script = {
  revise_notes: ({ turns }) => ({
    paragraphs: turns.map(({ n, text }) => {
      const [note, body] = text.split(" / ");
      return { note, text: body, turns: [n], replaces: [] };
    }),
  }),
  choose_notes: ({ index, text }) => ({ notes: index.filter(({ title }) => text.includes(title)).map(({ n }) => n) }),
  find_constraints: ({ notes, text }) => ({
    conflicts: notes
      .filter((note) => text.includes("sprint") && note.text.includes("torn"))
      .map((note) => ({ text: note.text, from: [note.n] })),
    constraints: [],
  }),
  run_step: ({ task, earlier, memory }) => ({ text: [task.toLowerCase(), ...earlier, ...memory].join(" + ") }),
};
const TURNS = [
  said("sport", "sport / Gave up football because of [[health]]."),
  said("knee", "health / Has a torn ligament."),
  said("cat", "pets / Has a cat."),
];
const SPRINT = "Weekend sport: a sprint.";

async function noted(turns = TURNS, options = {}) {
  const [store, model] = [inMemory({ embeddings: false }), scripted(script)];
  const memory = flowCabal(store, { model, ...options });
  await memory.add(turns);
  return { store, memory, model };
}
const edit = (path, from, to) => writeFileSync(path, readFileSync(path, "utf8").replace(from, to));
const paragraphs = async (memory) => textsOf(await memory.scan({ kind: "paragraph" })).sort();

test("with no embedder, links lead to a cause that shares no word with the text, and the route is reported", async () => {
  const { memory } = await noted();
  expect(await memory.check(SPRINT)).toEqual({
    conflicts: [{ text: "Has a torn ligament.", sources: ["knee"] }],
    constraints: [],
    route: [
      { level: 0, name: "index" },
      { level: 1, name: "sport", via: "index" },
      { level: 1, name: "health", via: "sport" },
      { level: 2, name: "sport", via: "sport" },
      { level: 2, name: "knee", via: "health" },
    ],
  });
  expect(textsOf(await memory.search("football"))).toContain("health: Has a torn ligament.");
});

test("a recorded model finds the conflict of a race with a bad knee, and none in a chess evening", async () => {
  const [race, chess] = await replayed("conflicts");
  expect([race.conflicts.map(({ sources }) => sources), chess.conflicts]).toEqual([[["06-15/0"]], []]);
});

test("with a recorded model, a list and a draft stand as they were left", async () => {
  const memory = await replayed("notes");
  const [[list], [draft]] = [
    await memory.search("Which errands are left?"),
    await memory.search("Write the invitation."),
  ];
  expect([list.kind, list.text.match(/gutter|passport|library/g)]).toEqual(["note", ["passport", "library"]]);
  expect(draft.text.match(/Marta|Jonas|Priscila|Edu|torch/g).sort()).toEqual(["Edu", "Marta", "Priscila", "torch"]);
});

test("a turn that is worked through again does not bring back what a later one took out", async () => {
  const paragraph = (text, turns) => ({ note: "chores", text, turns, replaces: [] });
  const replies = [
    { paragraphs: [paragraph("Clear the gutter.", [1]), paragraph("Mow on Friday.", [1, 2])] },
    { paragraphs: [], removed: [{ n: 1, turns: [1] }] },
    { paragraphs: [paragraph("Must clear the gutter.", [1]), paragraph("Mow.", [1])] },
  ];
  const memory = flowCabal(inMemory({ embeddings: false }), {
    model: scripted({ revise_notes: () => replies.shift() }),
  });
  await memory.add([said("both", "Clear the gutter, and mow."), said("when", "Mow on Friday.")]);
  await memory.add(said("done", "Gutter done.", "06-17"));
  await memory.forget({ ids: "when" });
  await memory.flush();
  expect([replies, await paragraphs(memory)]).toEqual([[], ["chores: Mow."]]);
});

test("a guided search begins at the note that the model picks, which the query's words would not find", async () => {
  const turns = [...TURNS, said("dog", "pets / Has a dog.")];
  const { store, memory } = await noted(turns);
  const choose_notes = ({ index }) => ({ notes: [index.find(({ title }) => title === "pets").n] });
  const guided = flowCabal(store, { model: scripted({ choose_notes }), guided: true });
  expect(await memory.search("Any animals?")).toEqual([]);
  expect((await guided.search("Any animals?"))[0].text).toMatch(/^pets, .*\n- Has a cat\.\n- Has a dog\.$/);
});

test.each([12, 120])("%i turns stay within the context cap", async (count) => {
  const chatter = Array.from({ length: count }, (_, n) =>
    said(`t${n}`, `${n % 2 ? "sport" : `topic ${n}`} / Went over match report number ${n} again.`, "06-17"),
  );
  const { memory, model } = await noted([...TURNS, ...chatter], { contextTokens: 400 });
  expect((await memory.check(SPRINT)).conflicts).toHaveLength(1);
  for (const { name, shown } of model.calls) {
    const { text: _, turns, ...loaded } = shown;
    const memories = name === "revise_notes" ? loaded : { ...loaded, turns };
    expect(estimateTokens(JSON.stringify(memories))).toBeLessThanOrEqual(400);
  }
});

test("a hand edit affects the next read, rests on a turn, and is undone by forgetting that", async () => {
  const [{ memory }, notes] = [await noted(), folder()];
  expect(await memory.sync(notes)).toEqual([]);
  expect(readFileSync(join(notes, "index.md"), "utf8")).toContain("- [pets](pets.md): Has a cat.");
  edit(join(notes, "health.md"), "Has a torn ligament.", "The ligament has healed.");
  expect([await memory.sync(notes), await memory.sync(notes)]).toEqual([["health"], []]);
  expect((await memory.check(SPRINT)).conflicts).toEqual([]);
  expect((await memory.flush()).processed).toBe(0);

  await memory.forget({ speaker: "editor" });
  expect((await memory.check(SPRINT)).conflicts).toHaveLength(1);
});

test("an old file neither undoes what was learnt since, nor brings back what was forgotten", async () => {
  const [{ memory }, notes] = [await noted(), folder()];
  await memory.sync(notes);
  await memory.add(said("dog", "pets / Has a dog.", "07-01"));
  await memory.forget({ ids: "knee" });
  edit(join(notes, "pets.md"), "Has a cat.", "");
  writeFileSync(join(notes, "My Home.md"), "\uFEFFLives on a boat.\r\n\r\nNo room for [[pets]].\r\n");
  await memory.sync(notes);
  expect(await paragraphs(memory)).toEqual([
    "My Home: Lives on a boat.",
    "My Home: No room for pets.",
    "pets: Has a dog.",
    "sport: Gave up football because of health.",
  ]);
  expect(readdirSync(notes).sort()).toEqual(["index.md", "my-home.md", "pets.md", "sport.md"]);
});

test("titles and text stay text in the folder", async () => {
  const marker = "<!-- recollect notes, format 1: -->";
  const titles = ["../up", "index", "東京", "🐈"];
  const { memory } = await noted(titles.map((title) => said(title, `${title} / One.\n\n${marker}\n\n# Two.`)));
  const notes = folder();
  expect([await memory.sync(notes), await memory.sync(notes)]).toEqual([[], []]);
  expect(readdirSync(notes)).toHaveLength(5);
});

test("a folder of other Markdown, of another scope or with an unreadable file is left alone", async () => {
  const [{ memory }, theirs, notes] = [await noted(), folder(), folder()];
  mkdirSync(theirs, { recursive: true });
  writeFileSync(join(theirs, "README.md"), "Mine.");
  await expect(memory.sync(theirs)).rejects.toThrow("Start with an empty folder");
  await memory.sync(notes);
  await expect(memory.scope("tomas").sync(notes)).rejects.toThrow("another memory");
  writeFileSync(join(notes, "old.md"), Buffer.from("café", "latin1"));
  await expect(memory.sync(notes)).rejects.toThrow("Save old.md as UTF-8");
  expect([readdirSync(theirs), readdirSync(notes).length]).toEqual([["README.md"], 5]);
});

test("steps rerun only when their inputs change; a memory edit warns, and forgetting purges", async () => {
  const onWarning = vi.fn();
  const { store, memory, model } = await noted(TURNS, { onWarning });
  async function flow(plan, title, on = memory) {
    const first = await on.step(plan);
    const steps = [first, await on.step("Pack for it.", { after: [first] }), await on.step(title)];
    return steps.map(({ cached }) => cached);
  }
  expect(await flow(SPRINT, "Name it.")).toEqual([false, false, false]);
  const calls = model.calls.length;
  expect(await flow(SPRINT, "Name it.", flowCabal(store, { model }))).toEqual([true, true, true]);
  expect([model.calls.length, onWarning.mock.calls]).toEqual([calls, []]);
  expect(await flow("Weekend sport: a long sprint.", "Name it.")).toEqual([false, false, true]);
  // A new prompt that gives the same result leaves the next step as it was.
  expect(await flow(SPRINT.replace("Weekend", "WEEKEND"), "Name it.")).toEqual([false, true, true]);

  await memory.add(said("calf", "health / Has a torn calf.", "07-01"));
  const before = model.calls.length;
  expect(await memory.step(SPRINT)).toMatchObject({ cached: true, stale: true, sources: ["knee"] });
  expect([model.calls.length, onWarning.mock.calls[0][0].code]).toEqual([before, "STALE_INJECTION"]);
  const refreshed = await memory.step(SPRINT, { refresh: true });
  expect(refreshed).toMatchObject({ cached: false, stale: false, text: expect.stringContaining("calf") });

  await memory.forget({ ids: "knee" });
  expect(JSON.stringify(await store.scan({ status: STATUSES }))).not.toContain("ligament");
});

test("a recorded model's notes hold the allergy, with its turn", async () => {
  const { turns, options } = await recorded("flowCabal");
  const memory = flowCabal(inMemory({ embeddings: false }), options);
  await memory.add(turns);
  const [found] = await memory.search("allergic", { filter: { kind: "paragraph" } });
  expect(found).toMatchObject({ text: expect.stringContaining("peanuts"), sources: expect.arrayContaining(["t9"]) });
});

test("a folder follows its scope when all of that is erased, and is still no other's", async () => {
  const [store, notes] = [inMemory({ embeddings: false }), folder()];
  const memory = flowCabal(store, { model: scripted(script) });
  await memory.scope("ana").add(TURNS);
  await memory.scope("ana").sync(notes);
  await store.forgetScope("ana");
  await expect(memory.scope("ben").sync(notes)).rejects.toThrow("another memory");
  expect(await memory.scope("ana").sync(notes)).toEqual([]);
  expect(readdirSync(notes)).toEqual(["index.md"]);
  expect(readFileSync(join(notes, "index.md"), "utf8")).not.toContain("ligament");
});
