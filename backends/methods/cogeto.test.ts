import { generateKeyPairSync } from "node:crypto";
import { expect, test } from "vitest";
import { answer } from "../../answer.js";
import { STATUSES } from "../../core/record.js";
import { claims, script } from "../../test/support/methods/cogeto.js";
import { recorded } from "../../test/support/methods/recorded.js";
import { scripted } from "../../test/support/methods/scripted.js";
import { hashedStore, said, textsOf, turnIdsOf } from "../../test/support/methods/turns.js";
import { inMemory } from "../stores/in-memory.js";
import { cogeto } from "./cogeto.js";

const now = "2026-10-01T12:00:00Z";
const FACTS = { filter: { kind: "fact" }, now };
const standings = async (memory) =>
  Object.fromEntries((await memory.facts({ now })).map(({ sources, standing }) => [sources, standing]));

/** Adds fields to the claims whose text holds a word. */
const extracting = (fields) => ({
  extract_claims: ({ turns }) => ({
    facts: claims(turns).map((claim) => ({
      ...claim,
      ...Object.entries(fields).find(([word]) => claim.text.includes(word))?.[1],
    })),
  }),
});
/** Relates the two homes, if it is shown both. */
const relating = (relation) => ({
  compare_claims: ({ known = [], fresh }) => {
    const [other, n] = [...known, ...fresh].filter(({ text }) => text.includes("I live in")).map(({ n }) => n);
    return { pairs: n > known.length ? [{ n, relation, other }] : [] };
  },
});

async function filled(turns, replies = {}, store = hashedStore(), options = {}) {
  const memory = cogeto(store, { model: scripted(script, replies), ...options });
  for (const batch of turns) await memory.add(batch);
  return memory;
}

const HOMES = [said("leeds", "I live in the town of Leeds.", "02-01"), said("porto", "I live in the town of Porto.")];

test("a claim that its turns do not bear out never becomes active, unless the user approves it", async () => {
  const verify_claims = ({ claims }) => ({
    verdicts: claims.map(({ n, text }) => ({ n, verdict: text.includes("yacht") ? "unsupported" : "supported" })),
  });
  const invented = extracting({ dinghy: { text: "Ana owns a yacht." }, canoe: { quote: "I won a canoe" } });
  const turns = [said("a", "I own a dinghy."), said("b", "I own a canoe."), said("c", "I own a kayak.")];
  const memory = await filled([turns], { ...invented, verify_claims });
  expect(await standings(memory)).toEqual({ a: "uncertain", b: "uncertain", c: "active" });
  expect(textsOf(await memory.search("What does Ana own?", FACTS))).toEqual([
    "Ana said: I own a kayak.",
    "[uncertain] Ana said: I own a canoe.",
  ]);
  await memory.approve((await memory.facts()).find(({ status }) => status === "archived").id);
  expect(textsOf(await memory.search("yacht", FACTS))[0]).toBe("Ana owns a yacht.");
  await expect(memory.approve("c")).rejects.toMatchObject({ code: "INVALID_INPUT" });
});

test("a conflict marks both facts until the user settles it, or one is forgotten", async () => {
  const memory = await filled(HOMES, relating("conflicts"));
  expect(await standings(memory)).toEqual({ leeds: "contradicted", porto: "contradicted" });
  const found = await memory.search("Leeds", { ...FACTS, mode: "lexical" });
  expect(textsOf(found)).toEqual(HOMES.toReversed().map(({ text }) => `[contradicted] Ana said: ${text}`));
  await memory.approve(found[1].id, { now });
  expect(await standings(memory)).toEqual({ leeds: "approved", porto: "replaced" });
  expect(turnIdsOf(await memory.facts({ validAt: now }))).toEqual(["leeds"]);
  await memory.forget({ ids: "leeds" });
  expect(await standings(memory)).toEqual({ porto: "active" });
});

test("the earlier side of a conflict is never the answer", async () => {
  const facts = extracting({ Leeds: { text: "Ana was born in Leeds." }, Porto: { text: "Ana was born in Porto." } });
  const compare_claims = ({ fresh: [{ n }] }) => ({ pairs: [{ n, relation: "conflicts", other: 1 }] });
  const turns = [said("leeds", "Leeds, that's my birthplace.", "02-01"), said("porto", "It all began in Porto.")];
  const memory = await filled(turns, { ...facts, compare_claims }, inMemory());
  expect(await answer("Where was Ana born?", memory)).toMatchObject({
    status: "partial",
    text: expect.stringMatching(/^Porto/),
  });
});

test.each([[HOMES], [HOMES.toReversed()]])(
  "an update hides the old fact and its turn, except from history",
  async (turns) => {
    const memory = await filled(turns, { ...relating("updates"), ...extracting({ Porto: { from: "2026-05-01" } }) });
    expect(turnIdsOf(await memory.search("Where does Ana live?", { now }))).toEqual(["porto", "porto"]);
    for (const query of ["Where did Ana use to live?", "Ana's town in March"]) {
      expect(textsOf(await memory.search(query, FACTS))).toContain("[replaced] Ana said: I live in the town of Leeds.");
    }
    // She moved on 1 May and said so on 16 June.
    expect(turnIdsOf(await memory.facts({ believedAt: "2026-05-20" }))).toEqual(["leeds"]);
    expect(turnIdsOf(await memory.facts({ validAt: "2026-05-20" }))).toEqual(["porto"]);
    const [leeds, porto] = await memory.facts();
    expect(await memory.changes({ from: "2026-06-01" })).toMatchObject([
      { fact: leeds.id, to: "replaced", cause: porto.id },
      { fact: porto.id, to: "learned" },
    ]);
  },
);

test("the model cannot replace what the user approved", async () => {
  const memory = await filled([HOMES[0]], relating("updates"));
  await memory.approve((await memory.facts())[0].id);
  await memory.add(HOMES[1]);
  expect(await standings(memory)).toEqual({ leeds: "contradicted", porto: "contradicted" });
});

test("a duplicate gives the survivor its source, and the survivor is rebuilt from those that remain", async () => {
  const memory = await filled([HOMES[0], said("again", "I live in the town of Leeds, yes.")], relating("repeats"));
  expect(await standings(memory)).toEqual({ "leeds,again": "active", again: "replaced" });
  await memory.forget({ ids: "leeds" });
  await memory.flush();
  expect(await standings(memory)).toEqual({ again: "active" });
});

test("another owner's private facts enter no candidate list", async () => {
  const [store, model] = [hashedStore(), scripted(script, relating("conflicts"))];
  const team = cogeto(store, { model }).scope("team");
  const owners = cogeto(store, { model, shared: team });
  await team.add(said("office", "The office is in the town of Bergen."));
  await owners.scope("ana").add(HOMES[0]);
  await owners.scope("tomas").add(HOMES[1]);
  for (const mode of ["hybrid", "lexical", "semantic"]) {
    const found = await owners.scope("tomas").search("town of Leeds", { mode });
    expect(new Set(turnIdsOf(found))).toEqual(new Set(["porto", "office"]));
  }
  expect(model.callsTo("compare_claims")).toEqual([]);
});

test("a sensitive fact and its turn can be kept from every way of reading", async () => {
  const turns = [said("ill", "I have asthma."), said("cat", "I have a cat.")];
  const memory = await filled([turns], extracting({ asthma: { sensitive: true } }));
  const discreet = memory.withoutSensitive();
  const ids = (await memory.scan()).map(({ id }) => id);
  for (const found of [discreet.search("asthma or cat", { k: 9 }), discreet.scan(), discreet.get(ids)]) {
    expect(turnIdsOf(await found)).toEqual(["cat", "cat"]);
  }
});

test("a digest tells of at most three changes, and repeating it changes nothing", async () => {
  const fields = { visa: { until: "2026-08-31" }, gym: { until: "2026-07-31" }, send: { kind: "commitment" } };
  const memory = await filled(HOMES, { ...relating("conflicts"), ...extracting(fields) });
  await memory.add([said("visa", "My visa runs out soon.", "07-01")]);
  await memory.add([said("gym", "The gym pass lasts one month.", "07-01")]);
  await memory.add([said("send", "We will send a report.", "07-02")]);
  expect(await standings(memory)).toMatchObject({ visa: "outdated", gym: "outdated" });
  expect(await memory.consolidate({ now })).toMatchObject([
    { to: "contradicted" },
    { to: "quiet" },
    { to: "outdated" },
  ]);
  const before = await memory.scan({ status: STATUSES });
  expect([await memory.consolidate({ now }), await memory.scan({ status: STATUSES })]).toEqual([[], before]);
});

test("erasure leaves no derivative, the sweep finds a planted one, and an altered receipt fails", async () => {
  const [store, signingKey] = [hashedStore(), generateKeyPairSync("ed25519").privateKey];
  const memory = await filled(HOMES, relating("updates"), store, { signingKey });
  const [, fact] = await memory.facts();
  expect(await memory.erase({ ids: "porto" })).toMatchObject({ number: 1, sources: ["porto"], turns: 1, derived: 1 });
  expect(JSON.stringify(await store.scan({ status: STATUSES }))).not.toContain("Porto");

  await store.write({ put: [fact] });
  expect(await memory.sweep()).toEqual({ remnants: [fact.id], returned: [] });
  expect(await store.get([fact.id])).toEqual([]);
  await memory.add(HOMES[1]);
  expect(await memory.sweep()).toEqual({ remnants: [], returned: ["porto"] });

  await memory.erase({ speaker: "Ana" });
  const [first, second] = await memory.receipts();
  expect(await memory.verifyReceipts()).toEqual({ valid: true, problems: [] });
  const problems = async (chain) => (await memory.verifyReceipts(chain)).problems.join();
  expect(await problems([{ ...first, derived: 0 }, second])).toBe("Receipt 1 has been altered.");
  expect(await problems([second])).toContain("does not follow");
  expect(await problems([first, { ...second, signature: first.signature }])).toContain("2 is not signed");
});

test("an erasure that is cut short has no receipt until the sweep finishes it", async () => {
  const store = hashedStore();
  const failing = { ...store, forget: () => Promise.reject(new Error("Disk full.")) };
  await expect((await filled(HOMES, {}, failing)).erase({ ids: "porto" })).rejects.toThrow("Disk full.");
  const memory = cogeto(store);
  expect(await memory.receipts()).toEqual([]);
  await memory.sweep();
  expect([await memory.receipts(), await store.scan({ sources: "porto" })]).toMatchObject([[{ turns: 1 }], []]);
  await expect(memory.erase({})).rejects.toMatchObject({ code: "INVALID_INPUT" });
});

test("a chat model's replies on the sample history", async () => {
  const { turns, options } = await recorded("cogeto");
  const memory = cogeto(inMemory(), options);
  await memory.add(turns);
  const facts = await memory.facts({ now });
  // Two facts update the old job, and neither replaces the other.
  expect(textsOf(facts.filter(({ standing }) => standing === "replaced"))).toEqual([
    "Ana works as a lab technician at Brightwater Labs.",
  ]);
  expect(textsOf(facts).join()).toContain("peanuts");
  expect(textsOf(await memory.withoutSensitive().scan()).join()).not.toContain("peanuts");
});
