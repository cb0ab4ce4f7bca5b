import { afterEach, expect, test, vi } from "vitest";
import { z } from "zod";
import { Meter } from "../../core/usage.js";
import { findPet, input, miso, replying, serving } from "../../test/support/chat-judgment.js";
import { completion, fault } from "../../test/support/chat-server.js";
import { judgment } from "../judgment.js";
import { isNamedSmall } from "./forms.js";
import { chatReasoner } from "./reasoner.js";

afterEach(() => void vi.unstubAllEnvs());

const withCompact = judgment({
  ...findPet,
  compact: {
    ask: ({ notes }) => ({
      prompt: "Give the name.",
      example: { data: { note: "Rex barks." }, reply: { name: "Rex" } },
      data: { note: notes[0] },
      output: z.object({ name: z.string() }).transform(({ name }) => ({ pet: name, age: null })),
    }),
    ranAway: ({ age }) => age === 999,
  },
});

const cutOff = completion('{"pet":"Miso Miso Miso', { finish: "length" });

/** A model that gives these replies to the full form, the last for ever, and manages the compact one. */
async function modelGiving(...replies) {
  const isCompact = ({ text }) => text.startsWith("Give the name.");
  const server = await serving((call) =>
    isCompact(call) ? { name: "Miso" } : replies.length > 1 ? replies.shift() : replies[0],
  );
  async function ask(options = {}) {
    const meter = new Meter();
    expect(await chatReasoner(server.model, options).judge(withCompact, input, meter)).toEqual(miso);
    return meter.warnings.map(({ code }) => code);
  }
  return { ...server, ask, forms: () => server.requests.map((call) => (isCompact(call) ? "c" : "F")).join("") };
}

test.each([
  ["reaches the output limit", cutOff, "FcFcc"],
  ["is valid but ran away", { pet: "Miso", age: 999 }, "FcFcc"],
  ["is never valid", "Miso!", "FFFcFFFcc"],
])("steps down when a reply %s, and stays there after the second time", async (_, reply, forms) => {
  const model = await modelGiving(reply);
  for (let time = 0; time < 3; time++) expect(await model.ask()).toEqual(["COMPACT_FORM"]);
  expect(model.forms()).toBe(forms);
  expect(model.requests.at(-1).request.messages.map(({ role }) => role)).toEqual([
    "system",
    "user",
    "assistant",
    "user",
  ]);
});

test("a model with a good record is not kept down for two failures", async () => {
  const model = await modelGiving(...Array(10).fill(miso), cutOff, cutOff, miso);
  for (let time = 0; time < 12; time++) await model.ask();
  expect([await model.ask(), model.forms().slice(10)]).toEqual([[], "FcFcF"]);
});

test("a refusal is no reason to step down, and a step that does not help reports the first failure", async () => {
  const refusing = await modelGiving(completion("", { message: { refusal: "No." } }));
  await expect(refusing.ask()).rejects.toThrow(/refused/);
  expect(refusing.forms()).toBe("F");
  const reasoner = chatReasoner((await replying(cutOff, "?", "?", "?", cutOff, "?")).model);
  for (const _ of [1, 2]) await expect(reasoner.judge(withCompact, input, new Meter())).rejects.toThrow(/output limit/);
  expect(reasoner.compact).toBe(false);
});

test("either form can be pinned, by an option or the environment", async () => {
  const model = await modelGiving(cutOff);
  expect(await model.ask({ form: "compact" })).toEqual([]);
  vi.stubEnv("RECOLLECT_FORM", "compact");
  await model.ask();
  await expect(model.ask({ form: "full" })).rejects.toThrow(/output limit/);
  expect(model.forms()).toBe("ccF");
  vi.stubEnv("RECOLLECT_FORM", "tiny");
  await expect(model.ask()).rejects.toThrow('RECOLLECT_FORM: must be "full" or "compact".');
});

test("a name tells that a model is small only when it gives a small size", () => {
  const small = ["qwen3:1.7b", "llama3.2:3b", "HuggingFaceTB/SmolLM2-360M-Instruct", "gemma-3-1b-it-q4_0"];
  const others = ["qwen3:8b", "qwen3:30b-a3b", "mixtral:8x7b", "qwen2.5-14b-1m", "gpt-4o-mini", "llama3-70b-2bit", ""];
  expect([...small, ...others].filter((name) => isNamedSmall(name))).toEqual(small);
});

const listing = judgment({
  name: "list_pets",
  input: z.array(z.string()),
  output: z.object({ homes: z.array(z.object({ pets: z.array(z.string()) })), best: z.array(z.string()).max(3) }),
  prompt: "List the pets.",
});
const none = { homes: [], best: [] };
const boundsIn = ({ request }) => JSON.stringify(request.response_format).match(/(?<="maxItems":)\d+/g) ?? [];

test("every list is bounded, with room for all that the data could call for", async () => {
  const server = await replying(none);
  for (const lines of [2, 300]) await chatReasoner(server.model).judge(listing, Array(lines).fill("Rex"), new Meter());
  expect(server.requests.map(boundsIn)).toEqual([
    ["32", "32", "3"],
    ["512", "512", "3"],
  ]);
});

test("a server that refuses bounds keeps its schema mode, without them", async () => {
  const refusal = fault(400, { message: "The schema produces a constraint that has too many states." });
  const server = await serving((call) => (boundsIn(call).length > 0 ? refusal : none));
  for (const _ of [1, 2]) await chatReasoner(server.model).judge(listing, ["Rex"], new Meter());
  expect(server.formats()).toEqual(Array(3).fill("json_schema"));
});
