import { expect, test } from "vitest";
import { answer } from "../../answer.js";
import { memr3 } from "../../graphs/memr3.js";
import { script } from "../../test/support/methods/memfly.js";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { hashedStore, said, textsOf } from "../../test/support/methods/turns.js";
import { inMemory } from "../stores/in-memory.js";
import { topicsOf } from "./memfly/topics.js";
import { memfly } from "./memfly.js";

/** Rates the last fresh note against the first note shown. */
const rating = (fields) => ({
  rate_notes: ({ known, fresh }) => ({
    pairs: [
      {
        ...{ n: fresh.at(-1).n, other: [...known, ...fresh][0].n },
        ...{ redundancy: 0, complementarity: 0, conflict: false, merged: null, ...fields },
      },
    ],
  }),
});

async function filled(texts, overrides = {}, store = hashedStore()) {
  const memory = memfly(store, { model: scripted(script, overrides) });
  await memory.add(texts.map((text, index) => said(`t${index}`, text, `06-1${index}`)));
  return memory;
}
const notesIn = (records) => records.filter(({ kind }) => kind === "note");

test("paraphrases become one note that keeps both wordings, keywords and turns", async () => {
  const texts = ["I teach school chemistry.", "I am a chemistry teacher."];
  const memory = await filled(texts, rating({ redundancy: 0.9, merged: "Ana teaches chemistry." }));
  expect(notesIn(await memory.scan())).toMatchObject([
    {
      text: "Ana teaches chemistry.",
      sources: ["t0", "t1"],
      tags: expect.arrayContaining(["keyword:school", "keyword:teacher"]),
      payload: { wordings: texts.map((text) => `Ana said: ${text}`) },
    },
  ]);
});

test.each([
  [{ redundancy: 0.9, conflict: true }, "contradicts"],
  [{ redundancy: 0.7, complementarity: 0.6 }, "related"],
  [{ redundancy: 0.7, complementarity: 0.5 }, undefined],
])("notes rated %j stay apart, with the link %s", async (fields, type) => {
  const memory = await filled(["I love olives.", "I hate olives."], rating(fields));
  const [first, second] = notesIn(await memory.scan());
  expect(second.links).toEqual(type && [expect.objectContaining({ type, to: first.id })]);
});

test("a note that matches neither topic nor keyword is found through a link, and not without expansion", async () => {
  const store = hashedStore();
  await filled(["I sprained my wrist.", "I gave up pottery class."], rating({ complementarity: 0.9 }), store);
  const found = async (query, expand) =>
    notesIn(await memfly(store, { expand }).search(query)).flatMap(({ sources }) => sources);
  expect(await found("pottery", true)).toEqual(["t1", "t0"]);
  expect(await found("wrist", true)).toEqual(["t0", "t1"]);
  expect(await found("pottery", false)).toEqual(["t1"]);
});

test("a note with none of the query's keywords is found by its topic", async () => {
  const store = hashedStore();
  await filled(["kiln glaze", "glaze clay", "clay kiln", "tyre pump", "pump chain", "chain tyre"], {}, store);
  const memory = memfly(store, { expand: false });
  expect(await memory.topics()).toEqual([
    ["clay", "glaze", "kiln"],
    ["chain", "pump", "tyre"],
  ]);
  const found = notesIn(await memory.search("kiln", { k: 25 }));
  expect(found.flatMap(({ sources }) => sources).sort()).toEqual(["t0", "t1", "t2"]);
});

test("topics part at a weak bridge, and hold from 2 to 50 keywords", () => {
  expect(topicsOf([[..."abc"], [..."abc"], [..."xyz"], [..."xyz"], [..."cx"], ["alone"]])).toEqual([
    [..."abc"],
    [..."xyz"],
  ]);
  const crowd = Array.from({ length: 120 }, (_, index) => `k${index}`);
  expect(topicsOf([crowd]).map(({ length }) => length)).toEqual([50, 50, 20]);
});

test("parseQueries searches by the model's keywords, and without a model by the query's own", async () => {
  const store = hashedStore();
  await filled(["I sprained my wrist.", "I gave up pottery class."], {}, store);
  const warnings = [];
  const found = async (model) => {
    const memory = memfly(store, { model, parseQueries: true, onWarning: ({ code }) => warnings.push(code) });
    return notesIn(await memory.search("class")).flatMap(({ sources }) => sources);
  };
  expect(await found(scripted({ parse_query: () => ({ topic: "wrist", keywords: ["wrist"] }) }))).toEqual(["t0"]);
  expect([await found("local"), warnings]).toEqual([["t1"], ["QUERY_NOT_PARSED"]]);
});

test("under memr3, missing evidence leads to other queries, the pool grows, and three rounds end it", async () => {
  const memory = memfly(hashedStore(), { model: scripted(script) });
  const words = ["wrist", "pottery", "kayak"];
  await memory.add(words.flatMap((word) => [..."0123456789ab"].map((n) => said(word + n, `About my ${word} ${n}.`))));
  const searches = [];
  const search = async (query, options) => {
    const found = await memory.search(query, options);
    // The searches for later records, which are bounded in time, are not the loop's own.
    if (!options.filter?.said) searches.push({ query, ids: found.map(({ id }) => id) });
    return found;
  };
  const lacking = { citations: [], answer: null, gaps: ["the cause"], calculation: null };
  const model = scripted({
    assess_evidence: () => ({
      ...lacking,
      findings: [],
      action: "retrieve",
      query: words[searches.length % 3],
      reasoning: null,
    }),
    compose_answer: () => lacking,
  });
  await answer("Why does my wrist hurt?", { ...memory, search }, { controller: memr3({ rounds: 3 }), model });
  expect(model.callsTo("assess_evidence")).toHaveLength(3);
  expect(new Set(searches.map(({ query }) => query)).size).toBe(3);
  const pool = searches.flatMap(({ ids }) => ids);
  expect([searches.every(({ ids }) => ids.length > 0), new Set(pool).size]).toEqual([true, pool.length]);
});

test("a chat model's replies on the sample history", async () => {
  const { turns, options } = await recorded("memfly");
  const memory = memfly(inMemory(), options);
  await memory.add(turns);
  await memory.flush();
  expect(notesIn(await memory.scan()).some(({ links }) => links?.length > 0)).toBe(true);
  expect(textsOf(notesIn(await memory.search("Why did Tomas leave his flat?"))).join()).toContain("damp");
});
