/** What pisa, semanticXPath and flowCabal work out, on its way to a prompt, and what it costs them to keep up. */
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { answer } from "../../answer.js";
import { localReasoner } from "../../models/local/reasoner.js";
import { recallContext } from "../../recall-context.js";
import { row } from "../../test/support/methods/pisa.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { pairs } from "../../test/support/methods/semantic-xpath.js";
import { said, textsOf } from "../../test/support/methods/turns.js";
import { inMemory } from "../stores/in-memory.js";
import { flowCabal } from "./flow-cabal.js";
import { pisa } from "./pisa.js";
import { semanticXPath } from "./semantic-xpath.js";

const store = () => inMemory({ embeddings: false });
const NOW = "2026-06-20T18:00:00Z";

/** Each turn that matches, with its number and what the pattern caught. */
const caught = (turns, pattern) =>
  turns.flatMap(({ n, text }) => (pattern.test(text) ? [[n, ...pattern.exec(text).slice(1)]] : []));
const [PAID, ADDED, DONE] = [/^Paid (\S+) for (\w+) on (\S+)\.$/, /^Chore: (.+)\.$/, /^Did this chore: (.+)\.$/];
const insert = (n, parent, type, name, turn) => ({
  ...{ op: "insert", n, parent, before: null, type },
  attributes: pairs({ name }),
  turns: [turn],
});

/** Files what a turn says in set words. It can remove only what it is shown, and does no arithmetic. */
const clerk = {
  extract_rows: ({ turns }) => ({
    rows: caught(turns, PAID).map(([n, amount, element, date]) =>
      row(
        { who: "Ana", date, spent_or_received: "spent", amount, amount_unit: "EUR" },
        { text: `Ana paid ${amount} for ${element}.`, element, turns: [n] },
      ),
    ),
  }),
  edit_tree({ nodes, turns }) {
    const numberOf = (name) => nodes.find(({ attributes }) => attributes.name === name)?.n;
    const added = caught(turns, ADDED);
    const list = numberOf("Chores") ?? 1_000;
    return {
      edits: [
        ...(list === 1_000 && added[0] ? [insert(list, null, "Plan", "Chores", added[0][0])] : []),
        ...added.map(([n, name]) => insert(1_000 + n, list, "Item", name, n)),
        ...caught(turns, DONE).map(([n, name]) => ({ op: "remove", n: numberOf(name), turns: [n] })),
      ],
    };
  },
  revise_notes: ({ known, turns }) => ({
    paragraphs: caught(turns, ADDED).map(([n, text]) => ({ note: "Chores", text, turns: [n], replaces: [] })),
    removed: caught(turns, DONE).map(([n, text]) => ({ n: known.find((one) => one.text === text)?.n, turns: [n] })),
  }),
};
const open = (method, base = store(), options = {}) =>
  method(base, { model: scripted(clerk), onWarning: ({ message }) => expect.fail(message), ...options });

/** A model that answers with what a pattern finds in a worked-out record, and cannot answer from anything else. */
function reader(pattern: RegExp) {
  const reply = ({ sessions = [], records = sessions.flatMap((session) => session.records) }) => {
    const record = records.find(({ kind, text }) => /aggregate|artifact|note/.test(kind) && pattern.test(text));
    const [quote] = pattern.exec(record?.text) ?? [];
    const citations = quote ? [{ id: record.id, quote }] : [];
    return { citations, answer: quote ?? null, gaps: [], calculation: null, sessions: [] };
  };
  return scripted({ compose_answer: reply, select_evidence: reply });
}
const chatter = (subject: string) =>
  Array.from({ length: 30 }, (_, n) => said(`c${n}`, `Thinking about ${subject}, take ${n}. `.repeat(20), "06-18"));

describe("pisa", () => {
  // 20 June 2026 is a Saturday.
  const payments = Array.from({ length: 20 }, (_, n) => {
    const day = `06-${`${n + 1}`.padStart(2, "0")}`;
    return [
      said(`coffee${n}`, `Paid ${n + 1}.10 for coffee on 2026-${day}.`, day),
      said(`tea${n}`, `Paid 1 for tea on 2026-${day}.`, day),
    ];
  }).flat();
  const base = store();
  beforeAll(() => open(pisa, base).add([...payments, ...chatter("how much I spent on coffee this month in total")]));
  const spent = (options = {}) => open(pisa, base, options);
  const figure = async (memory, query, more = {}) =>
    (await memory.search(query, { now: NOW, ...more })).find(({ kind }) => kind === "aggregate");

  test.each([
    "What is my total for coffee?",
    "How much have I spent on coffee this month?",
    "Am I within my coffee budget?",
  ])("with no model to plan it, the figure for %j is cited through a small prompt", async (question) => {
    const memory = spent();
    const model = { ...reader(/212(?= \()/), promptTokens: 1_800 };
    const { status, text, citations, evidence } = await answer(question, memory, { model, now: NOW });
    expect([status, text, memory.usage().modelCalls]).toEqual(["answered", "212", 0]);
    const { sources } = evidence.find(({ id }) => id === citations[0].id);
    expect(sources).toEqual(Array.from({ length: 20 }, (_, n) => `coffee${n}`));
    expect((await recallContext(question, memory, { tokens: 300, now: NOW })).text).toContain(": 212 (");
  });

  test("the local reader gives the figure, as a guess", async () => {
    const model = localReasoner({ reader: false, reranker: false });
    const { status, text } = await answer("What is my total for coffee?", spent(), { model, now: NOW });
    expect([status, text]).toEqual(["partial", expect.stringContaining(": 212 (")]);
  });

  test.each([
    ["How much did I spend on drinks yesterday?", /: 20\.1 \(.*Its parts: coffee 19\.1, tea 1\./],
    ["What does my coffee cost on average?", /average of amount.*: 10\.6 \(/],
    ["How many times did I have tea?", /count of payments.*: 20 \(/],
    ["Is coffee over my limit?", /one such day is 10\.6\. Of the total, 119\.7 is from the last seven days/],
    ["How much did I spend on tea this week?", /Sunday: .*: 7 \(.*\n.*Monday: .*: 6 \(/],
  ])("%s", async (query, pattern) => {
    expect((await figure(spent(), query)).text).toMatch(pattern);
  });

  test.each([
    ["sunday", NOW, 7],
    ["monday", NOW, 6],
    ["sunday", "2026-06-14T18:00:00Z", 7],
    ["sunday", "2026-06-21T18:00:00Z", undefined],
    ["monday", "2026-06-21T18:00:00Z", 6],
  ])("a week that starts on %s and holds %s", async (weekStart, now, total) => {
    const found = await figure(spent({ weekStart }), "How much did I spend on tea this week?", { now });
    expect(found?.text.match(/: \d+ \(/g)).toEqual(total && [`: ${total} (`]);
  });

  test("there is no figure for a question about one occasion, or for a period without rows", async () => {
    const memory = spent();
    for (const query of ["Where do I buy coffee?", "How much was the airport coffee?", "My coffee total in March?"])
      expect([query, await figure(memory, query)]).toEqual([query, undefined]);
  });

  test("a figure says so if a filter narrows it, or if turns are pending", async () => {
    const base = store();
    const memory = open(pisa, base);
    await memory.add(payments);
    const filter = { not: { session: "06-20" } };
    expect((await figure(memory, "Coffee in total?", { filter })).text).toMatch(/: 191\.9 \(.*filter admits/);
    expect((await figure(memory, "Coffee in total?")).text).not.toMatch(/filter admits|not been worked in/);
    await base.add(said("late", "One more coffee in total.", "06-20"));
    expect((await figure(memory, "Coffee in total?")).text).toContain("not been worked in");
  });

  test.each([0, 600])(
    "a total is not sure while a turn that no search finds is pending, after %i others",
    async (others) => {
      const base = store();
      const memory = open(pisa, base);
      await memory.add(
        Array.from({ length: others }, (_, n) => said(`hello${n}`, `Hello ${n}.`, "05-01")),
        { infer: false },
      );
      await memory.add(payments);
      await base.add(said("late", "Paid 5 for espresso on 2026-06-20.", "06-20", { at: "2026-06-20T17:00:00Z" }));
      const ask = () => answer("What is my total for coffee?", memory, { model: reader(/212(?= \()/), now: NOW });
      expect(await ask()).toMatchObject({ status: "partial", gaps: [expect.stringContaining("not worked in")] });
      await memory.flush();
      expect(await ask()).toMatchObject({ status: "answered", gaps: [] });
    },
  );
});

describe.each([
  ["semanticXPath", semanticXPath],
  ["flowCabal", flowCabal],
])("%s", (_, method) => {
  const CHORES = Array.from({ length: 40 }, (_, n) => `Paint plank number ${n} of the long fence`);
  async function listed(chores = CHORES) {
    const memory = open(method);
    const all = [...chores.slice(0, 1), "Clear the gutter", ...chores.slice(1)];
    await memory.add(all.map((chore, n) => said(`t${n}`, `Chore: ${chore}.`, "06-10")));
    await memory.add([
      said("done", "Did this chore: Clear the gutter.", "06-11"),
      said("echo", "So the gutter is off your chores.", "06-11", { speaker: "assistant" }),
    ]);
    return memory;
  }
  const QUESTION = "Which chores are left?";

  test("the whole list reaches a prompt and a block, and what was withdrawn does not", async () => {
    const memory = await listed();
    await memory.add(chatter("which chores are left"));
    const model = { ...reader(/Paint plank number 0 [\s\S]*number 39/), promptTokens: 2_000 };
    const { status, text, citations, evidence } = await answer(QUESTION, memory, { model, now: NOW });
    expect(status).toBe("answered");
    expect(evidence.find(({ id }) => id === citations[0].id).sources).toEqual(expect.arrayContaining(["t40", "done"]));
    const block = await recallContext(QUESTION, memory, { tokens: 800, now: NOW });
    for (const shown of [text, block.text])
      expect(CHORES.filter((chore) => !shown.includes(chore.slice(0, 21)))).toEqual([]);
    expect(JSON.stringify(model.calls) + block.text).not.toContain("gutter");
  });

  test("a question about the past still finds it, and forgetting its removal brings it back", async () => {
    const memory = await listed(["Mow"]);
    expect(textsOf(await memory.search(QUESTION)).join()).not.toContain("gutter");
    expect(textsOf(await memory.search("Which chores did I do?")).join()).toContain("gutter");
    await memory.forget({ ids: "done" });
    await memory.flush();
    expect((await memory.search(QUESTION))[0].text).toMatch(/exactly this:\n- Mow\n- Clear the gutter$/);
  });

  test("the local reader gives the list, as a guess", async () => {
    const model = localReasoner({ reader: false, reranker: false });
    const { status, text } = await answer(QUESTION, await listed(["Mow"]), { model, now: NOW });
    expect([status, text]).toEqual(["partial", expect.stringMatching(/exactly this:\n- Mow$/)]);
  });

  test("a list is not sure while the turn that adds to it is pending", async () => {
    const memory = await listed(["Mow"]);
    await memory.add(said("late", "Chore: Sweep.", "06-12"), { budget: { modelCalls: 0 }, onWarning() {} });
    const ask = () => answer(QUESTION, memory, { model: reader(/Mow/), now: NOW });
    expect((await ask()).status).toBe("partial");
    await memory.flush();
    expect((await ask()).status).toBe("answered");
  });

  test("an emptied list is said to be empty", async () => {
    expect((await (await listed([])).search(QUESTION))[0].text).toMatch(/^Chores, .* holds nothing\.$/);
  });

  test("a list that is cut short or filtered is called a part", async () => {
    const long = await listed(Array.from({ length: 150 }, (_, n) => `Paint plank number ${n} of the long fence`));
    expect((await long.search(QUESTION))[0].text).toMatch(/^Part of Chores/);
    const memory = await listed(["Mow"]);
    await memory.add(said("private", "Chore: Buy the sapphire.", "06-12"));
    const found = await memory.search(QUESTION, { filter: { said: { to: "2026-06-12" } } });
    expect([found[0].text, JSON.stringify(found).includes("sapphire")]).toEqual([
      expect.stringMatching(/^Part of/),
      false,
    ]);
  });
});

const METHODS = [
  ["pisa", pisa],
  ["semanticXPath", semanticXPath],
  ["flowCabal", flowCabal],
];

test.each(METHODS)("one add to %s reads about as much at ten times the history", async (_, method) => {
  async function recordsRead(history: number) {
    const base = store();
    const turn = (n, text) => ({ id: `t${n}`, text, speaker: "Ana", session: `s${n}`, at: new Date(n * 3_600_000) });
    const day = (n) => new Date(n * 86_400_000).toISOString().slice(0, 10);
    const text = (n) => (method === pisa ? `Paid 3 for coffee on ${day(n)}.` : `Chore: task ${n}.`);
    await open(method, base).add(Array.from({ length: history }, (_, n) => turn(n, text(n))));

    const spies = (["scan", "get", "search"] as const).map((read) => vi.spyOn(base, read));
    await open(method, base).add([turn(history, text(history)), turn(history + 1, "Did this chore: task 47.")]);
    const read = (await Promise.all(spies.flatMap(({ mock }) => mock.results.map(({ value }) => value)))).flat().length;
    const removed = await base.scan({ status: "superseded" });
    expect(textsOf(removed)).toEqual(method === pisa ? [] : [expect.stringMatching(/task 47$/)]);
    return read;
  }
  // Below this, a method shows its model all that it has.
  const small = method === pisa ? 50 : 120;
  expect(await recordsRead(10 * small)).toBeLessThan(1.2 * (await recordsRead(small)));
});

test.each(METHODS)("%s reads and goes on from records of format 1, which have no keys", async (name, method) => {
  const put = JSON.parse(readFileSync(new URL("../../test/fixtures/methods/format-1-records.json", import.meta.url)));
  const base = store();
  await base.write({ put });
  const memory = open(method, base);
  const first = async () =>
    (await memory.search(name === "pisa" ? "Coffee in total?" : "Which chores are left?"))[0].text;
  expect(await first()).toMatch(name === "pisa" ? /: 7 \(/ : /this:\n- Clear the gutter\n- Renew the passport$/);
  expect(await base.get(put.map(({ id }) => id))).toEqual(put);

  const news = [
    "Paid 4 for coffee on 2026-06-10.",
    "Paid 5 for coffee on 2026-06-11.",
    "Did this chore: Clear the gutter.",
  ];
  await memory.add([...news, "Chore: Mow."].map((text, n) => said(`new${n}`, text, "06-11")));
  expect(await first()).toMatch(name === "pisa" ? /: 12 \(/ : /this:\n- Renew the passport\n- Mow$/);
  expect(await base.get(put.map(({ id }) => id))).toHaveLength(put.length);
});
