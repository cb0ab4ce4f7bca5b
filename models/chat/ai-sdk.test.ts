import { createOpenAICompatible } from "@ai-sdk/openai-compatible";
import { defaultSettingsMiddleware, wrapLanguageModel } from "ai";
import { expect, test, vi } from "vitest";
import { Meter } from "../../core/usage.js";
import { ask, miso, replying, serving } from "../../test/support/chat-judgment.js";
import { completion, drop, fault } from "../../test/support/chat-server.js";
import { chatReasoner } from "./reasoner.js";

const provider = (baseURL: string, supportsStructuredOutputs = true) =>
  createOpenAICompatible({ name: "own", baseURL, apiKey: "test-key", supportsStructuredOutputs });

test("sends the messages and schema that a LangChain model is sent, and counts the server's tokens", async () => {
  const server = await replying(completion(miso, { usage: { prompt_tokens: 90, completion_tokens: 7 } }));
  const meter = new Meter();
  expect(await ask(provider(server.url)("small"), {}, meter)).toEqual(miso);
  await ask(server.model);
  const [ours, theirs] = server.requests.map(({ request }) => [request.messages, request.response_format]);
  expect(ours).toEqual(theirs);
  expect(meter.usage).toMatchObject({ modelCalls: 1, inputTokens: 90, outputTokens: 7 });
});

test("spells out the schema for a provider that would drop it, also behind middleware", async () => {
  const server = await serving(({ text }) => (text.includes('"properties"') ? miso : { animal: "Miso" }));
  const model = provider(server.url, false)("small");
  await ask(model);
  expect(server.requests).toHaveLength(1);
  const middleware = defaultSettingsMiddleware({ settings: { temperature: 0.5 } });
  expect(await ask(wrapLanguageModel({ model, middleware }))).toEqual(miso);
  expect(server.requests.at(-1).request).toMatchObject({ temperature: 0.5 });
});

test("steps down and remembers, and can be pinned to a tool call", async () => {
  const server = await serving(({ request }) => (request.response_format ? 400 : miso));
  const model = provider(server.url)("small");
  await ask(model);
  await ask(model);
  expect(server.formats()).toEqual(["json_schema", "json_object", "none", "none"]);
  expect(await ask(model, { mode: "tool" })).toEqual(miso);
  expect(server.requests.at(-1).request).toMatchObject({ tool_choice: { function: { name: "find_pet" } } });
});

test.each([429, 500, drop, fault(200)])("retries failure %# in the same mode", async (failure) => {
  const server = await replying(failure, miso);
  expect(await ask(provider(server.url)("small"))).toEqual(miso);
  expect(server.formats()).toEqual(["json_schema", "json_schema"]);
});

test("names the model in an error that holds neither the prompt nor the key", async () => {
  const server = await serving(({ text }) => fault(401, { message: `test-key ${text}` }));
  const error = await ask(provider(server.url)("small")).catch((error) => error);
  expect(error).toMatchObject({ code: "MODEL_AUTH", message: expect.stringContaining('"small"') });
  expect([error.message, error.cause]).toEqual([expect.not.stringMatching(/test-key|Miso/), undefined]);
});

test("cancelling closes the connection", async () => {
  const [stop, closed] = [new AbortController(), vi.fn()];
  const server = await replying((response) => response.on("close", closed) && stop.abort("Stopped."));
  await expect(ask(provider(server.url)("small"), {}, new Meter({}, stop.signal))).rejects.toBe("Stopped.");
  await vi.waitFor(() => expect(closed).toHaveBeenCalled(), 30_000);
});

test("two models do not share cached replies", async () => {
  const server = await replying(miso);
  const cache = new Map();
  for (const name of ["small", "large", "small"]) await ask(provider(server.url)(name), { cache });
  expect(server.requests.map(({ request }) => request.model)).toEqual(["small", "large"]);
});

test("reads a result of AI SDK 5, without its reasoning, and refuses older models and embedders", async () => {
  const content = [
    { type: "text", text: JSON.stringify(miso) },
    { type: "reasoning", text: '{"pet":"We","age":1}' },
  ];
  const doGenerate = async () => ({ content, finishReason: "stop", usage: { inputTokens: 80, outputTokens: 6 } });
  const model = { specificationVersion: "v2", provider: "own", modelId: "small", doGenerate, doStream: doGenerate };
  const meter = new Meter();
  expect(await ask(model, {}, meter)).toEqual(miso);
  expect(meter.usage).toMatchObject({ inputTokens: 80, outputTokens: 6 });
  expect(() => chatReasoner({ ...model, specificationVersion: "v1" })).toThrow(/AI SDK 4/);
  expect(() => chatReasoner(provider("http://127.0.0.1:1").imageModel("paint"))).toThrow(/needs a LangChain/);
});
