import { expect, test } from "vitest";
import { STATUSES } from "../../core/record.js";
import { recallContext } from "../../recall-context.js";
import { script } from "../../test/support/methods/conditional.js";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { hashedStore, said, textsOf, turnIdsOf } from "../../test/support/methods/turns.js";
import { inMemory } from "../stores/in-memory.js";
import { conditional } from "./conditional.js";

const reply = (id, text) => said(id, text, "06-16", { speaker: "assistant" });

const note = (input, context, knowledge, more = {}) => ({
  input,
  related: [],
  context,
  knowledge,
  revises: false,
  ...more,
});

test("only people's turns are offered for notes, in one call for several sessions", async () => {
  const model = scripted(script);
  const memory = conditional(hashedStore(), { model });
  await memory.add([said("ask", "How far is Porto?"), reply("far", "It is 300 km away."), said("hi", "Hi.", "07-01")]);
  await memory.add(reply("more", "The train takes three hours."));
  expect(model.calls).toMatchObject([{ shown: { inputs: [1, 3] } }]);
});

test("a terse correction is written with the task in view, and a like task later finds its note", async () => {
  const write_conditional_notes = ({ turns, inputs }) => {
    if (turns[inputs[0] - 1].text !== "No, as a table.") return script.write_conditional_notes({ turns, inputs });
    const task = turns.find(({ text }) => text.endsWith("?"));
    return { notes: [note(inputs[0], task.text, "Use a table.", { related: [task.n] })] };
  };
  const memory = conditional(inMemory(), { model: scripted(script, { write_conditional_notes }), notes: 3 });
  await memory.add([said("task", "Can you compare these two phones?"), reply("prose", "The first is lighter.")]);
  await memory.add(said("fix", "No, as a table."));
  const others = ["I am allergic to peanuts.", "My cat is Miso.", "I live in Porto.", "Keep emails short."];
  await memory.add(others.map((text) => said(text, text, "07-01")));

  const request = "Compare the Kestrel and Osprey laptops for me.";
  const notes = await memory.search(request, { filter: { kind: "note" } });
  expect(notes).toHaveLength(3);
  expect(notes[0]).toMatchObject({ sources: ["task", "fix"], speaker: "Ana" });
  expect((await recallContext(request, memory, { tokens: 200 })).text).toContain("Use a table.");
});

test("a note that is taken back is retired with its turn, and comes back if that is forgotten", async () => {
  const model = scripted({
    write_conditional_notes: ({ turns, inputs }) => ({
      notes: turns
        .filter(({ n }) => inputs.includes(n))
        .map(({ n, text }) => note(n, "Choosing music", text, { revises: text.includes("no longer") })),
    }),
    retire_notes: ({ known, fresh }) => ({
      retired: known.filter(({ text }) => text.includes("fado")).map(({ n }) => ({ n: fresh[0].n, other: n })),
    }),
  });
  const memory = conditional(inMemory(), { model });
  await memory.add([
    said("fado", "I love fado music."),
    said("his", "I love fado too.", "06-16", { speaker: "Tomas" }),
  ]);
  await memory.add(said("jazz", "I love jazz.", "06-20"));
  expect(model.callsTo("retire_notes")).toEqual([]);
  await memory.add(said("over", "I no longer care for fado.", "07-01"));
  const standing = async () => turnIdsOf(await memory.scan({ kind: "note" })).sort();
  expect(await standing()).toEqual(["his", "jazz", "over"]);
  expect(turnIdsOf(await memory.search("Suggest some music"))).not.toContain("fado");
  await memory.forget({ ids: "over" });
  expect(await standing()).toEqual(["fado", "his", "jazz"]);
});

test("a turn that its own retraction rests on is not found without it", async () => {
  const model = scripted({
    write_conditional_notes: () => ({
      notes: [
        note(1, "Trips", "Likes skiing."),
        note(2, "Trips", "Has given up snow.", { related: [1], revises: true }),
      ],
    }),
    retire_notes: () => ({ retired: [{ n: 2, other: 1 }] }),
  });
  const memory = conditional(hashedStore(), { model });
  await memory.add([said("ski", "I love a skiing holiday."), said("over", "That is behind me.", "07-01")]);
  expect(textsOf(await memory.search("Suggest a holiday", { mode: "lexical" }))).toEqual([
    "Trips\nHas given up snow.",
    "I love a skiing holiday.",
  ]);
});

test("summaries are a second view, of which a search gives the best one", async () => {
  const memory = conditional(hashedStore(), { model: scripted(script), summaries: true, notes: 1 });
  await memory.add([said("cat", "My cat is Miso."), said("home", "I live in Porto.", "07-01")]);
  expect(await memory.search("cat", { filter: { not: { kind: "turn" } } })).toMatchObject([
    { kind: "note", sources: ["cat"] },
    { kind: "summary", sources: ["cat"] },
  ]);
});

test("a recorded model passes over small talk, and retires a job that was left", async () => {
  const { turns, options } = await recorded("conditional");
  const memory = conditional(inMemory(), options);
  await memory.add(turns);
  expect(await memory.scan({ kind: "note", status: STATUSES, sources: ["t1", "t5"] })).toEqual([]);
  expect(await memory.scan({ kind: "note", status: "superseded" })).toMatchObject([
    { text: expect.stringContaining("Brightwater") },
  ]);
  const [found] = textsOf(await memory.search("What shall I cook for Tomas?", { filter: { kind: "note" } }));
  expect(found).toContain("peanut");
});
