import { expect, test } from "vitest";
import { answer } from "../../answer.js";
import { HOP_RECORDS } from "../../controllers/shared/trails/follow.js";
import { termOverlap } from "../../core/ranking/overlap.js";
import { STATUSES } from "../../core/record.js";
import { memr3 } from "../../graphs/memr3.js";
import { CHAIN, CHAIN_QUESTION, NEAR_MISSES } from "../../test/support/methods/chain.js";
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

/** Rates every pair that it is shown by their shared words, so a note that is not shown cannot be merged. */
const byWords = {
  rate_notes: ({ known, fresh }) => ({
    pairs: fresh.flatMap(({ n, text }) =>
      [...known, ...fresh].slice(0, n - 1).map((other) => ({
        ...{ n, other: other.n, complementarity: 0, conflict: false },
        ...{ redundancy: termOverlap(text, other.text), merged: text },
      })),
    ),
  }),
};

test("a fresh note is shown beside its stored twin, and they become one with both wordings, keywords and turns", async () => {
  const texts = ["I teach organic chemistry at a Leeds school.", "At a Leeds school I teach organic chemistry daily."];
  const others = Array.from({ length: 15 }, (_, n) => said(`other${n}`, `Crate${n} holds gadget${n}.`, "06-01"));
  const memory = memfly(hashedStore(), { model: scripted(script, byWords) });
  await memory.add([...others, said("t0", texts[0], "06-10")]);
  await memory.add(said("t1", texts[1], "06-11"));
  const notes = notesIn(await memory.scan());
  expect(notes.slice(others.length)).toMatchObject([
    {
      text: `Ana said: ${texts[1]}`,
      sources: ["t0", "t1"],
      tags: expect.arrayContaining(["keyword:school", "keyword:daily"]),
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

test("topics are kept, grow with fresh notes, and outlive the forgetting of a turn", async () => {
  const store = hashedStore();
  const memory = await filled(["kiln glaze", "glaze clay", "tyre pump"], {}, store);
  const filed = () => store.scan({ kind: "filed_keyword", status: "internal" });
  const before = await filed();
  await memory.add(said("more", "pump chain"));
  expect(await filed()).toEqual(expect.arrayContaining(before));
  expect(textsOf(await filed()).sort()).toEqual(["chain", "clay", "glaze", "kiln", "pump", "tyre"]);

  // Reading goes by what is kept, not by the notes.
  const [clay, tyre] = ["clay", "tyre"].map((keyword) => before.find(({ text }) => text === keyword));
  await store.write({ put: [{ ...clay, tags: [...clay.tags.slice(0, -1), tyre.tags.at(-1)] }] });
  expect((await memory.topics())[0]).toEqual(["chain", "clay", "pump", "tyre"]);

  await memory.forget({ ids: "t0" });
  expect(JSON.stringify(await store.scan({ status: STATUSES }))).not.toContain("kiln");
  expect((await memory.flush()).processed).toBe(0);
});

test("a keyword leaves the topics with its last note", async () => {
  const memory = await filled(["kiln glaze", "glaze clay"]);
  await memory.forget({ kind: "note", sources: "t0" });
  expect(await memory.topics()).toEqual([["clay", "glaze"]]);
});

test("notes that were stored with no topics are still found by topic", async () => {
  const store = hashedStore();
  await filled(["kiln glaze", "glaze clay", "clay kiln", "tyre pump"], {}, store);
  await store.write({ remove: (await store.scan({ kind: "filed_keyword", status: "internal" })).map(({ id }) => id) });
  const memory = memfly(store, { expand: false });
  expect((await memory.topics())[0]).toEqual(["clay", "glaze", "kiln"]);
  expect(notesIn(await memory.search("kiln", { k: 25 }))).toHaveLength(3);
  await memfly(store, { model: scripted(script) }).add(said("more", "glaze clay"));
  expect((await memory.topics())[0]).toEqual(["clay", "glaze", "kiln"]);
});

test("a chain is followed through its keywords, by the later of two notes that conflict", async () => {
  const write_notes = ({ turns }) => ({
    facts: turns.map(({ n, text }) => ({ text, turns: [n], keywords: text.match(/\p{Lu}\p{L}+|dog/gu) })),
  });
  const rate_notes = ({ known = [], fresh }) => {
    const [other, n] = [...known, ...fresh].filter(({ text }) => text.includes("owns")).map(({ n }) => n);
    const isFresh = n > known.length;
    return { pairs: isFresh ? [{ n, other, redundancy: 0, complementarity: 0, conflict: true, merged: null }] : [] };
  };
  const store = inMemory();
  const memory = memfly(store, { model: scripted({ write_notes, rate_notes }) });
  await memory.add(["Clara owns Biscuit.", "Biscuit adores Zora."].map((text) => said(text, text, "01-01")));
  await memory.add([...CHAIN, ...NEAR_MISSES].map((text) => said(text, text)));
  const found = async (expand) => textsOf(await memfly(store, { expand }).search(CHAIN_QUESTION, { k: 10 }));
  const walked = (await found(true)).filter((text) => /Pilot|Biscuit|Brightwater/.test(text));
  expect(walked.slice(0, 2)).toEqual(CHAIN.slice(0, 2));
  expect(walked).toEqual(expect.arrayContaining(CHAIN));
  expect(await found(false)).not.toContain(CHAIN[2]);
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
    // The searches for hops and for later records are not the loop's own.
    if (!options.filter?.said && options.k !== HOP_RECORDS) searches.push({ query, ids: found.map(({ id }) => id) });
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
