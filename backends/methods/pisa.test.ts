import fc from "fast-check";
import { expect, test } from "vitest";
import { answer } from "../../answer.js";
import { localReasoner } from "../../models/local/reasoner.js";
import { row } from "../../test/support/methods/pisa.js";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { replayed } from "../../test/support/methods/stories.js";
import { hashedStore, said } from "../../test/support/methods/turns.js";
import { inMemory } from "../stores/in-memory.js";
import { run } from "./pisa/aggregate.js";
import { GENERAL } from "./pisa/buckets.js";
import { pisa } from "./pisa.js";

const paid = (date, amount, fields = {}, values = {}) =>
  row({ who: "Ana", date, spent_or_received: "spent", amount, amount_unit: "EUR", ...values }, fields);
const SUM = { bucket: "payments", operation: "sum", key: "amount" } as const;

/** Each row comes from a turn of its own, said a day after the one before. */
async function filed(rows, options = {}, script = {}) {
  const left = [...rows];
  const model = scripted({ extract_rows: () => ({ rows: [left.shift()] }), ...script });
  const memory = pisa(hashedStore(), { model, ...options });
  for (const n of rows.keys()) await memory.add(said(`t${n}`, `Remark ${n}.`, `06-1${n}`));
  expect(left).toEqual([]);
  return memory;
}
const figures = async (memory, plan = {}) => (await memory.aggregate({ ...SUM, ...plan })).results.map((r) => r.value);

test("a recorded model designs different buckets for different goals, before any turn arrives", async () => {
  const [sleep, money] = (await replayed("goals")).map((buckets) =>
    buckets.flatMap(({ keys }) => keys.filter(({ type }) => type === "number").map(({ name }) => name)).join(" "),
  );
  expect([/hours|minutes/.test(sleep), /amount/.test(money), /hours|minutes/.test(money)]).toEqual([true, true, false]);
});

test("with a recorded model, trams update, a taxi evolves and jazz creates, and the total follows a correction", async () => {
  const memory = await replayed("spending");
  const rows = await memory.scan({ kind: "row", tags: "bucket:payments" });
  const adaptationOf = (amount) => rows.find(({ payload }) => payload.values.amount === amount).payload.adaptation;
  expect([2.1, 14, 25].map(adaptationOf)).toEqual(["update", "evolve", "create"]);
  const found = await memory.search("Am I within my tram budget?", { now: "2026-06-17T12:00:00Z" });
  expect(found[0].text).toMatch(/: 6\.1 \(.*from 3 rows/);
  expect(found.some(({ kind, text }) => kind === "row" && text.includes("5 euros a week"))).toBe(true);
});

test("a goal's buckets are asked about once", async () => {
  const model = scripted({
    design_buckets: ({ goal }: { goal: string }) => ({
      buckets: [{ name: goal, focus: goal, keys: [{ name: `${goal}_level`, type: "number", identifies: false }] }],
    }),
  });
  const store = hashedStore();
  const keysOf = async (goal) => (await pisa(store, { model, goal }).structure()).map(({ keys }) => keys[0].name);
  expect([await keysOf("sleep"), await keysOf("savings"), await keysOf("sleep")]).toEqual([
    ["sleep_level"],
    ["savings_level"],
    ["sleep_level"],
  ]);
  expect(model.calls).toHaveLength(2);
});

test("the thresholds turn the model's scores into a place, and a higher one creates more", async () => {
  const like = (topic, element) => ({ row: 1, topic, element });
  const rows = [
    paid("2026-06-10", 3),
    paid("2026-06-11", 3, { element: "espresso", closest: like(1, 0.9) }),
    paid("2026-06-12", 1, { topic: "dairy", element: "milk", closest: like(0.8, 0.2) }),
    paid("2026-06-13", 20, { topic: "music", element: "jazz", closest: like(0.1, 0) }),
  ];
  const memory = await filed(rows);
  const adaptations = (await memory.scan({ kind: "row" })).map(({ payload }) => payload.adaptation);
  expect(adaptations).toEqual(["create", "update", "evolve", "create"]);
  expect((await memory.structure())[0].topics).toEqual([
    { topic: "drinks", elements: ["coffee", "milk"] },
    { topic: "music", elements: ["jazz"] },
  ]);
  expect((await (await filed(rows, { topicThreshold: 0.9 })).structure())[0].topics).toHaveLength(3);
});

test("a contradicted row is inactive and can be inspected, and returns if its rival is forgotten", async () => {
  const memory = await filed([paid("2026-06-10", 3), paid("2026-06-10", 4)]);
  expect(await figures(memory)).toEqual([4]);
  const [old] = await memory.scan({ status: "superseded" });
  expect(old).toMatchObject({ sources: ["t0"], payload: { values: { amount: 3 } } });
  await memory.forget({ ids: "t1" });
  expect(await figures(memory)).toEqual([3]);
});

test.each([
  ["a retelling counts once", [paid("2026-06-10", 3), paid("2026-06-10", "3.00")], 3],
  ["a second occasion counts twice", [paid("2026-06-10", 3), paid("2026-06-10", 3, { separate: true })], 6],
  ["undated rows never conflict", [paid(null, 3), paid(null, 4)], 7],
  ["a correction may move the date", [paid("2026-06-10", 3), paid("2026-06-09", 5, { corrects: 1 })], 5],
])("%s", async (_, rows, sum) => {
  expect(await figures(await filed(rows))).toEqual([sum]);
});

test("a payment is not lost to another of that day which the model was not shown", async () => {
  const others = Array.from({ length: 60 }, (_, n) => paid(null, 0, { element: `thing ${n}`, text: "Filler." }));
  const replies = { First: [paid("2026-06-10", 3)], "Filler one": others, "Filler two": [paid("2026-06-10", 4)] };
  const model = scripted({ extract_rows: ({ turns }) => ({ rows: replies[turns[0].text] }) });
  const memory = pisa(inMemory({ embeddings: false }), { model });
  for (const [n, text] of Object.keys(replies).entries()) await memory.add(said(text, text, `06-1${n}`));
  expect([JSON.stringify(model.calls[2].shown.known).includes("coffee"), await figures(memory)]).toEqual([false, [7]]);
});

test("a turn that is worked through again neither counts twice nor undoes its correction", async () => {
  const replies = {
    first: [paid(null, 3), paid("2026-06-01", 9, { element: "tea" })],
    correction: [paid(null, 4, { corrects: 1 })],
    retelling: [paid("2026-06-01", 9, { element: "tea" })],
  };
  const extract_rows = ({ turns, known }) => ({
    rows: replies[turns[0].text].map((one) => ({
      ...one,
      corrects: one.corrects && known.find(({ element }) => element === "coffee").n,
    })),
  });
  const memory = pisa(hashedStore(), { model: scripted({ extract_rows }) });
  for (const [n, text] of Object.keys(replies).entries()) await memory.add(said(text, text, `06-1${n}`));
  await memory.forget({ ids: "retelling" });
  expect([(await memory.flush()).processed, await figures(memory)]).toEqual([1, [13]]);
});

test("a name that a row took from another is erased with that row's turn", async () => {
  const rows = [paid("2026-06-10", 3, { element: "Quillon" }), paid("2026-06-11", 4, { element: "Quillon" })];
  const memory = await filed(rows);
  await memory.forget({ ids: "t0" });
  expect(JSON.stringify(await memory.scan())).not.toContain("Quillon");
});

test("thirty dated prices all stay active, and their average is exact whatever k is", async () => {
  const prices = Array.from({ length: 30 }, (_, n) => [`2026-05-${`${n + 1}`.padStart(2, "0")}`, (301 + 7 * n) / 100]);
  const model = scripted({
    extract_rows: ({ turns }: { turns: { n: number; text: string }[] }) => ({
      rows: turns.flatMap(({ n, text }) => {
        const [, date, price] = /^On (\S+) coffee cost (\S+)$/.exec(text) ?? [];
        return date ? paid(date, price, { text, turns: [n] }) : [];
      }),
    }),
    plan_aggregation: () => ({ plan: { ...SUM, operation: "average", where: [], groupBy: [] } }),
  });
  const memory = pisa(hashedStore(), { model, guided: true });
  const talk = ([date, price]) => [said(`p${date}`, `On ${date} coffee cost ${price}`), said(date, "Lovely weather.")];
  await memory.add(prices.flatMap(talk));

  const question = "What does coffee cost on average?";
  const { results } = await memory.aggregate(question);
  expect(results).toMatchObject([{ value: 4.025, rows: 30, sources: prices.map(([date]) => `p${date}`) }]);
  const exclude = (await memory.scan({ kind: "row" })).map(({ id }) => id);
  expect(await memory.search(question, { k: 1, exclude })).toMatchObject([{ text: expect.stringContaining("4.025") }]);
  const local = localReasoner({ reader: false, reranker: false });
  const { evidence } = await answer(question, memory, { controller: "direct", model: local });
  expect(evidence.map(({ kind }) => kind)).toContain("aggregate");
});

test("plans filter, group and keep units apart", async () => {
  const memory = await filed([
    paid("2026-05-31", 0.1),
    paid("2026-06-01", 0.2),
    paid("2026-06-02", 9, { element: "green tea" }, { amount_unit: "GBP" }),
    paid("2026", null, { element: "cocoa" }),
  ]);
  const where = (key, test, ...values) => ({ where: [{ key, test, values }] });
  expect((await memory.aggregate(SUM)).results).toMatchObject([
    { group: { amount_unit: "EUR" }, value: 0.3, rows: 2, missing: 1 },
    { group: { amount_unit: "GBP" }, value: 9 },
  ]);
  expect(await figures(memory, { operation: "count", groupBy: ["month"] })).toEqual([1, 2, 1]);
  expect(await figures(memory, { operation: "count", ...where("date", "atMost", "2026-05") })).toEqual([1]);
  expect(await figures(memory, { operation: "count", ...where("element", "isNot", "Coffee", "cocoa") })).toEqual([1]);
  expect(await figures(memory, { operation: "distinct", key: "element" })).toEqual([3]);
  expect(await figures(memory, { operation: "max", key: "date" })).toEqual(["2026-06-02"]);
  expect(await figures(memory, { operation: "min", ...where("amount", "above", 0.1) })).toEqual([0.2, 9]);
  expect(await figures(memory, where("element", "contains", "tea"))).toEqual([9]);
  expect(await figures(memory, where("who", "is", "x' OR '1'='1"))).toEqual([null]);
});

test.each([
  [{ bucket: "wages" }, "must be one of: payments"],
  [{ key: "constructor" }, 'has no key "constructor"'],
  [{ key: "who" }, '"sum" cannot be used on "who"'],
  [{ key: null }, "needs a key"],
  [{ where: [{ key: "date", test: "is", values: ["2026-02-30"] }] }, "YYYY-MM-DD"],
  [{ sql: "select 1" }, "sql"],
])("refuses the plan %j", async (plan, message) => {
  await expect(figures(pisa(hashedStore()), plan)).rejects.toThrow(message);
});

test("sums of money are exact", () => {
  const property = fc.property(fc.array(fc.integer({ min: -1e9, max: 1e9 }), { minLength: 1 }), (cents) => {
    const rows = cents.map((one) => ({ bucket: "payments", values: { amount: one / 100 }, record: { sources: [] } }));
    const [{ value }] = run({ ...SUM, where: [], groupBy: [] }, GENERAL[0], rows as never);
    expect(value).toBe(cents.reduce((a, b) => a + b) / 100);
  });
  fc.assert(property, { seed: 1 });
});

test("a recorded model's rows give the price of the kayak", async () => {
  const { turns, options } = await recorded("pisa");
  const memory = pisa(inMemory({ embeddings: false }), options);
  await memory.add(turns);
  expect((await memory.aggregate(SUM)).results).toMatchObject([
    { value: 450, sources: expect.arrayContaining(["t33"]) },
  ]);
});
