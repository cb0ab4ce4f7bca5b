import { AIMessage, HumanMessage, SystemMessage, ToolMessage } from "@langchain/core/messages";
import { expect, test } from "vitest";
import { checkTurns, repeats } from "./turn.js";

const said = (input: unknown) => checkTurns(input).map(({ speaker, text }) => `${speaker}: ${text}`);

test("LangChain messages are read, without prompts and tool traffic", () => {
  const messages = [
    new SystemMessage("Be brief."),
    new HumanMessage({ content: "Hello.", name: "Ana" }),
    new AIMessage({ content: "", tool_calls: [{ id: "1", name: "look", args: {} }] }),
    new ToolMessage({ content: "Result.", tool_call_id: "1" }),
    new AIMessage("Hi."),
  ];
  expect(said(messages)).toEqual(["Ana: Hello.", "assistant: Hi."]);
});

test("of a message's parts, only text is kept", () => {
  const content = [{ type: "text", text: "Look." }, { type: "image_url" }, { type: "reasoning", text: "Hm." }, "Nice?"];
  const messages = [
    { role: "user", content },
    { role: "assistant", content: null },
    { role: "assistant", tool_calls: [] },
  ];
  expect(said(messages)).toEqual(["user: Look.\nNice?"]);
});

test.each([
  [
    "the AI SDK",
    {
      id: "m1",
      role: "assistant",
      parts: [{ type: "step-start" }, { type: "reasoning", text: "Hm." }, { type: "text", text: "Hi." }],
    },
  ],
  ["the AI SDK, with empty content", { role: "assistant", content: "", parts: [{ type: "text", text: "Hi." }] }],
  ["the AI SDK, with both", { role: "assistant", content: "Hi.", parts: [{ type: "text", text: "Hi." }] }],
  ["Gemini", { role: "model", parts: [{ text: "Hm.", thought: true }, { functionCall: {} }, { text: "Hi." }] }],
  ["an event that holds Gemini's content", { content: { role: "model", parts: [{ text: "Hi." }] } }],
  ["Mastra", { role: "assistant", content: { format: 2, parts: [{ type: "text", text: "Hi." }] } }],
  ["the Responses API", { type: "message", role: "assistant", content: [{ type: "output_text", text: "Hi." }] }],
  ["the Assistants API", { role: "assistant", content: [{ type: "text", text: { value: "Hi.", annotations: [] } }] }],
  ["a lone part", { role: "assistant", content: { type: "text", text: "Hi." } }],
  ["LangChain's JSON", new AIMessage("Hi.").toJSON()],
])("a message of %s is read", (_, message) => {
  expect(said(message)).toEqual(["assistant: Hi."]);
});

test("tool traffic and reasoning between messages are skipped", () => {
  const items = [
    { type: "reasoning", id: "r", summary: [{ type: "summary_text", text: "Hm." }] },
    { type: "function_call", call_id: "c", name: "look", arguments: "{}" },
    { type: "function_call_output", call_id: "c", output: "Result." },
    { type: "web_search_call", id: "w", status: "completed" },
    { role: "user", parts: [{ functionResponse: { name: "look", response: {} } }] },
    { role: "user", content: { type: "image_url", image_url: { url: "a.png" } } },
  ];
  expect(said(items)).toEqual([]);
  expect(checkTurns(items, { keepSystem: true })).toMatchObject([{ speaker: "tool", text: "Result." }]);
});

test.each([
  { createdAt: new Date("2026-03-02T18:00Z") },
  { created_at: 1772474400 },
  { timestamp: 1772474400000, at: null },
  { date: "2 March 2026", time: "18:00" },
  { at: "2026-03-02T18:00Z", createdAt: "2020-01-01" },
])("%j dates a turn as `at` does", (fields) => {
  const [{ id, at }] = checkTurns({ text: "Hi.", at: "2026-03-02T18:00Z" });
  expect(checkTurns({ text: "Hi.", ...fields })).toMatchObject([{ id, at }]);
});

test.each([{ timestamp: "last week" }, { date: "03/04/2026" }, { time: 30_000 }, { createdAt: new Date(Number.NaN) }])(
  "%j is no time, which gives one warning and loses no turn",
  (fields) => {
    const warnings = [];
    const turns = checkTurns(
      [
        { text: "Hi.", ...fields },
        { text: "Ho.", ...fields },
      ],
      { onWarning: ({ code }) => warnings.push(code) },
    );
    expect([turns.map(({ at }) => at), warnings]).toEqual([[undefined, undefined], ["UNDATED_TURNS"]]);
  },
);

// Stored ids are made this way. A change would store every imported file a second time.
test("a derived id is fixed, and counts repeats within a batch", () => {
  expect(checkTurns(["yes", "yes"]).map(({ id }) => id)).toEqual(["1503811ce07482a9", "1503811ce07482a9-2"]);
});

test("a derived id follows the content, not the way that its time is written", () => {
  const id = (fields: object) => checkTurns({ text: "Hi.", at: "2026-03-02T18:00:00Z", ...fields })[0].id;
  expect(id({ at: new Date("2026-03-02T20:00:00+02:00") })).toBe(id({}));
  const variants = [{}, { text: "Ho." }, { speaker: "Ana" }, { session: "s" }, { at: null }, { metadata: { a: 1 } }];
  expect(new Set(variants.map(id)).size).toBe(variants.length);
});

test.each([
  [{ at: "2026-03-02T18:00" }, "2026-03-02T09:00:00.000Z", "Asia/Tokyo"],
  [{ at: "2026-03-02T18:00Z" }, "2026-03-02T18:00:00.000Z", "Asia/Tokyo"],
  [{ at: "2026-03-02T18:00-05:00" }, "2026-03-02T23:00:00.000Z", "UTC-5"],
  [{ at: "2026-03-02T18:00", timeZone: "Europe/Paris" }, "2026-03-02T17:00:00.000Z", "Europe/Paris"],
])("in a Tokyo store, %j was said at %s in %s", (fields, at, timeZone) => {
  expect(checkTurns({ text: "Hi.", ...fields }, { timeZone: "Asia/Tokyo" })).toMatchObject([{ at, timeZone }]);
});

test("numbers serve as names, and blank fields are missing ones", () => {
  const turn = { text: "Hi.", id: 7, session: 0, speaker: "", at: null };
  expect(checkTurns(turn)).toStrictEqual([{ text: "Hi.", id: "7", session: "0" }]);
});

test.each([
  [["Fine.", { speaker: "Ana" }], 'turn 2, "text": is missing'],
  [[{ text: "Hi.", at: "last week" }], 'turn 1, "at": "last week" is not a time'],
  [[{ role: "user", content: 5 }], 'turn 1, "content": must be text'],
  [[{ role: "user", content: { question: "Why?" } }], 'turn 1, "content"'],
  [undefined, "turn 1: must be a string"],
])("%j is refused with its place", (input, message) => {
  expect(() => checkTurns(input)).toThrow(message);
});

test("a turn repeats a record when it adds nothing to it", () => {
  const stored = { id: "m1", kind: "turn", sources: ["m1"], text: "Hi.", speaker: "Ana", metadata: { a: 1 } };
  const variants = [{}, { metadata: { a: 1 } }, { text: "Ho." }, { speaker: "Ben" }, { metadata: { a: 2 } }];
  const verdicts = variants.map((fields) => repeats({ id: "m1", text: "Hi.", ...fields }, stored));
  expect(verdicts).toEqual([true, true, false, false, false]);
});
