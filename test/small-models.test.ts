import { expect, test } from "vitest";
import { answer, chatReasoner, inMemory } from "../index.js";
import { sampleHistory } from "../ingest/sample.js";
import { serving } from "./support/chat-judgment.js";
import { parseSections } from "./support/chat-server.js";
import { replaying } from "./support/recorded-runs.js";

const memory = inMemory({ embeddings: false });
await memory.add(await sampleHistory());
const now = "2025-11-01";

const question = "What is Tomas allergic to?";
const quote = { id: "t9", quote: "I'm allergic to peanuts, Ana." };
const isCompact = ({ request }) => request.messages.length === 4 && request.messages[2].content.includes('"record"');
const boundOf = ({ request }) => request.response_format.json_schema.schema.properties.citations.maxItems;

// The replies are those of SmolLM2-1.7B-Instruct, in the compact form.
test.each([
  ["When did Tomas run the Riverside 10K?", { status: "answered", text: "23 March 2025" }],
  ["When did Ana adopt her cat?", { status: "answered", text: "1 March 2025" }],
  ["How much did Ana pay for her kayak?", { text: "450 euros" }],
])("a small model's reply to %s", async (question, result) => {
  const { memory, options, requests } = await replaying("small-model", question);
  expect(await answer(question, memory, options)).toMatchObject({ ...result, usage: { modelCalls: 1 } });
  expect(requests[0].text.length).toBeLessThan(1500);
});

test.each([
  ["Where does Ana work now?", "Coastal Institute", "Coastal Institute"],
  ["When did Ana paddle to Gull Island?", "yesterday", "23 August 2025"],
])("a reply that points at the wrong record is still read: %s", async (question, words, text) => {
  const server = await serving(({ request }) => {
    const { records } = parseSections(request.messages.at(-1).content);
    return { answer: words, record: records.findIndex((line) => line.toLowerCase().includes(words.toLowerCase())) + 2 };
  });
  const model = chatReasoner(server.model, { form: "compact" });
  expect(await answer(question, memory, { model, now })).toMatchObject({ status: "answered", text });
});

test.each(["auto", "direct", "memr3", "memory-t1", "mempo", "scaffold", "self-reflection"])(
  "%s answers in one compact request",
  async (controller) => {
    const server = await serving((call) => (isCompact(call) ? { answer: "peanuts", record: 1 } : undefined));
    const model = chatReasoner(server.model, { form: "compact" });
    const result = await answer(question, memory, { model, now, controller });
    expect(result).toMatchObject({ status: "answered", text: "peanuts", citations: [quote], usage: { modelCalls: 1 } });
  },
);

test("auto does not ask a weak model to search further", async () => {
  const server = await serving(() => ({ answer: "unknown", record: 1 }));
  const model = chatReasoner(server.model, { form: "compact" });
  const result = await answer("What car does Ana drive?", memory, { model, now });
  expect(result).toMatchObject({ status: "unknown", usage: { modelCalls: 1 } });
});

test.each([
  ["one citation again and again", Array(3).fill(quote)],
  ["citations until the list is full", Array.from({ length: 12 }, (_, n) => ({ id: `t${n + 1}`, quote: "I" }))],
])("a model that copies %s steps down", async (_, citations) => {
  const runaway = { citations, answer: "satay", gaps: [], calculation: null };
  const server = await serving((call) => (isCompact(call) ? { answer: "peanuts", record: 1 } : runaway));
  const result = await answer(question, memory, { model: server.model, now });
  expect(result).toMatchObject({ status: "answered", text: "peanuts", warnings: [{ code: "COMPACT_FORM" }] });
});

test("a question with one answer may cite a dozen records, and a list many more", async () => {
  const server = await serving(() => ({ citations: [quote], answer: "peanuts", gaps: [], calculation: null }));
  for (const asked of [question, "Which foods is Tomas allergic to?"]) {
    await answer(asked, memory, { model: server.model, now, controller: "direct" });
  }
  expect(server.requests.map(boundOf).map((bound) => Math.min(bound, 32))).toEqual([12, 32]);
});

const events = (...labels: string[]) => labels.map((label, n) => ({ label, id: ["t4", "t78"][n], words: null }));

test.each([
  ["now", events("Brightwater Labs", "the Coastal Institute"), "the Coastal Institute (earlier: Brightwater Labs)"],
  ["now", events("now", "now"), "Coastal Institute"],
  ["now", events("Brightwater Labs", "the Royal Institute"), "Coastal Institute"],
  ["now", events("Brightwater Labs", "Brightwater Labs"), "Coastal Institute"],
  ["last", events("event one", "event two"), "Coastal Institute"],
  ["when", events("job"), "Coastal Institute"],
])("the calculation %s is made only of values in its records: %#", async (operation, events, text) => {
  const citations = [{ id: "t78", quote: "now I work at the Coastal Institute" }];
  const calculation = { operation, events };
  const server = await serving(() => ({ citations, answer: "Coastal Institute", gaps: [], calculation }));
  const result = await answer("Where does Ana work now?", memory, { model: server.model, now, controller: "direct" });
  expect(result.text).toBe(text);
});
