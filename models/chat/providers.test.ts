import { createOpenAICompatible } from "@ai-sdk/openai-compatible";
import { ChatAnthropic } from "@langchain/anthropic";
import { ChatGoogleGenerativeAI } from "@langchain/google-genai";
import { ChatOllama } from "@langchain/ollama";
import { AzureChatOpenAI, ChatOpenAI } from "@langchain/openai";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { Meter } from "../../core/usage.js";
import { ask, findPet, input, miso, replying } from "../../test/support/chat-judgment.js";
import { completion, fault } from "../../test/support/chat-server.js";
import { anthropicReply, geminiReply, ollamaReply, providerServer } from "../../test/support/provider-servers.js";
import { judgment } from "../judgment.js";
import { classify } from "./failure.js";
import { chatReasoner } from "./reasoner.js";

const apiKey = "test-key";
const clients = {
  anthropic: (url) => new ChatAnthropic({ model: "claude", apiKey, anthropicApiUrl: url }),
  gemini: (baseUrl) => new ChatGoogleGenerativeAI({ model: "gemini", apiKey, baseUrl }),
  ollama: (baseUrl, fields = {}) => new ChatOllama({ model: "qwen3", baseUrl, ...fields }),
  openai: (baseURL) => new ChatOpenAI({ model: "gpt", apiKey, configuration: { baseURL } }),
  responses: (baseURL) => new ChatOpenAI({ model: "gpt", apiKey, useResponsesApi: true, configuration: { baseURL } }),
  azure: (url) =>
    new AzureChatOpenAI({
      azureOpenAIEndpoint: url,
      azureOpenAIApiKey: apiKey,
      azureOpenAIApiDeploymentName: "gpt",
      azureOpenAIApiVersion: "2024-10-21",
    }),
  aiSdk: (baseURL) => createOpenAICompatible({ name: "own", baseURL })("gpt"),
};

const geminiLimit = (quotaId: string, retryDelay: string) => ({
  error: {
    code: 429,
    message: "You exceeded your current quota, please check your plan and billing details.",
    details: [
      { "@type": "type.googleapis.com/google.rpc.QuotaFailure", violations: [{ quotaId }] },
      { "@type": "type.googleapis.com/google.rpc.RetryInfo", retryDelay },
    ],
  },
});

describe("a 429 that mentions billing", () => {
  test.each([
    "Rate limit reached on tokens per minute (TPM). Please try again in 12ms. Upgrade at /settings/billing",
    "Rate limit reached on requests per min (RPM). Please try again in 0.01s. Add a payment method at /billing.",
  ])("is retried when it says: %s", async (message) => {
    for (const client of [clients.openai, clients.aiSdk]) {
      const server = await replying(fault(429, { message, code: "rate_limit_exceeded" }, {}), miso);
      expect(await ask(client(server.url))).toEqual(miso);
    }
  });

  test("is retried when Gemini's quota is for the minute", async () => {
    const limit = geminiLimit("GenerateRequestsPerMinutePerProjectPerModel-FreeTier", "0s");
    const server = await providerServer([429, limit], geminiReply(miso));
    expect(await ask(clients.gemini(server.url))).toEqual(miso);
  });

  test.each([
    ["Please try again in 7.5s. See billing.", "limited", 7_500],
    ["Please try again in 250ms.", "limited", 250],
    ["Retry after 20 seconds.", "limited", 20_000],
    [JSON.stringify(geminiLimit("InputTokensPerModelPerMinute", "34s")), "limited", 34_000],
    ["Limit on tokens per day (TPD). Please try again in 7m12s. See billing.", "daily", 432_000],
    ["You exceeded your current quota, please check your plan and billing details.", "quota", undefined],
    ["Request too large for gpt on tokens per min (TPM).", "overflow", undefined],
  ])("reads %s", (message, kind, retryAfterMs) => {
    expect(classify(Object.assign(new Error(message), { status: 429 }))).toMatchObject({ kind, retryAfterMs });
  });
});

const chat = (message: object, finish_reason = "stop") => ({
  id: "chat",
  choices: [{ index: 0, message: { role: "assistant", content: null, ...message }, finish_reason }],
});
const response = (part: object, reason?: string) => ({
  id: "resp",
  object: "response",
  status: reason ? "incomplete" : "completed",
  incomplete_details: reason ? { reason } : null,
  output: [{ type: "message", id: "msg", role: "assistant", content: [part] }],
});
const begun = { type: "output_text", text: '{"pet":"Mi', annotations: [] };
const noCredit = { type: "error", error: { type: "invalid_request_error", message: "Your credit balance is too low" } };
const azureFilter = { error: { code: "content_filter", param: "prompt", message: "The response was filtered." } };

test.each([
  ["azure", "a filtered prompt", [400, azureFilter], /content filter/],
  ["azure", "a filtered reply", chat({}, "content_filter"), /content filter/],
  ["openai", "a refusal", chat({ refusal: "I can't help with Miso." }), /refused to reply/],
  ["aiSdk", "a refusal", chat({ refusal: "I can't help with Miso." }), /refused to reply/],
  ["aiSdk", "a filtered prompt", [400, azureFilter], /content filter/],
  ["aiSdk", "a filtered reply", chat({}, "content_filter"), /content filter/],
  ["aiSdk", "the output limit", chat({ content: "{" }, "length"), /output limit/],
  ["responses", "a refusal", response({ type: "refusal", refusal: "No." }), /refused to reply/],
  ["responses", "the output limit", response(begun, "max_output_tokens"), /output limit/],
  ["responses", "a filtered reply", response(begun, "content_filter"), /content filter/],
  ["gemini", "a blocked prompt", { promptFeedback: { blockReason: "OTHER" } }, /content filter \(OTHER/],
  ["gemini", "a withheld reply", { candidates: [{ finishReason: "SAFETY" }] }, /content filter/],
  ["gemini", "a reply stopped for recitation", geminiReply(miso, "RECITATION"), /content filter/],
  ["gemini", "thinking to the limit", { candidates: [{ finishReason: "MAX_TOKENS" }] }, /output limit/],
  ["gemini", "the day's quota", [429, geminiLimit("GenerateRequestsPerDayPerProject", "0s")], /daily limit/],
  ["anthropic", "a refusal", anthropicReply({}, { content: [], stop_reason: "refusal" }), /refused to reply/],
  ["anthropic", "an empty account", [400, noCredit], /no quota left/],
  ["ollama", "a model that was not pulled", [404, { error: "model 'qwen3' not found" }], /was not found/],
])("%s: %s is final on the first reply, and is named", async (client, _, reply, cause) => {
  const server = await providerServer(reply);
  const error = await ask(clients[client](server.url)).catch((error) => error);
  expect(error.message).toMatch(cause);
  expect(error.message).not.toContain("Miso");
  expect(server.requests).toHaveLength(1);
});

test("reading refusals leaves the user's ChatOpenAI as it was, and spares a subclass with private fields", async () => {
  const server = await replying(miso);
  await ask(server.model.withRetry());
  expect((await server.model.invoke("Hello")).additional_kwargs).not.toHaveProperty("__raw_response");
  class Tagged extends ChatOpenAI {
    #tag = "own";
    invoke(messages, options) {
      return super.invoke(messages, { ...options, tags: [this.#tag] });
    }
  }
  expect(await ask(new Tagged({ apiKey, configuration: { baseURL: server.url } }))).toEqual(miso);
});

test("Gemini is sent a schema in its own form, in the first request", async () => {
  const step = z.discriminatedUnion("op", [z.object({ op: z.literal("a") }), z.object({ op: z.literal("b") })]);
  const output = z.object({ type: z.string().nullable(), steps: z.array(step), n: z.int().positive() });
  const reply = { type: null, steps: [{ op: "b" }], n: 1 };
  const server = await providerServer(geminiReply(reply));
  const plan = judgment({ name: "plan", input: z.string(), output, prompt: "Plan." });
  expect(await chatReasoner(clients.gemini(server.url)).judge(plan, "Go", new Meter())).toEqual(reply);
  const object = (properties: object) => {
    const names = Object.keys(properties);
    return { type: "object", properties, required: names, propertyOrdering: names };
  };
  const anyOf = ["a", "b"].map((op) => object({ op: { type: "string", enum: [op] } }));
  expect(server.requests[0].body.generationConfig.responseSchema).toEqual(
    object({
      type: { type: "string", nullable: true },
      steps: { type: "array", items: { anyOf } },
      n: { type: "integer" },
    }),
  );
});

describe("ChatOllama", () => {
  test("is sent the schema as `format`, and steps down to JSON mode", async () => {
    const server = await providerServer([400, { error: "invalid format" }], ollamaReply(miso));
    expect(await ask(clients.ollama(server.url))).toEqual(miso);
    const [first, second] = server.requests.map(({ body }) => body);
    expect([first.format.required, first.tools, second.format]).toEqual([["pet", "age"], undefined, "json"]);
  });

  test.each(["plain", "withRetry"])("cancelling one question ends its request and no other (%s)", async (kind) => {
    const streams = [];
    const token = `${JSON.stringify(ollamaReply(miso, { message: { content: " " }, done: false }))}\n`;
    const server = await providerServer((response) => streams.push(response.writeHead(200)) && response.write(token));
    const plain = clients.ollama(server.url);
    const model = kind === "plain" ? plain : plain.withRetry({ stopAfterAttempt: 1 });
    const stop = new AbortController();
    const cancelled = ask(model, {}, new Meter({}, stop.signal)).catch((error) => error);
    await vi.waitFor(() => expect(streams).toHaveLength(1), 30_000);
    const other = ask(model);
    await vi.waitFor(() => expect(streams).toHaveLength(2), 30_000);

    stop.abort("Stopped.");
    streams[0].write(token);
    await vi.waitFor(() => expect(streams[0].destroyed).toBe(true), 30_000);
    // What the user's own cancelled call would do.
    plain.client.abort();
    streams[1].end(`${JSON.stringify(ollamaReply(miso))}\n`);
    expect([await cancelled, await other, server.requests.length]).toEqual(["Stopped.", miso, 2]);
  });
});

describe("a server that cuts long prompts", () => {
  test("gets prompts that fit Ollama's context, unless the user sets their size", () => {
    const sizes = [
      chatReasoner(clients.ollama("http://127.0.0.1:1")),
      chatReasoner(clients.openai("http://127.0.0.1:11434/v1")),
      chatReasoner(createOpenAICompatible({ name: "ollama", baseURL: "http://127.0.0.1:1" })("qwen3")),
      chatReasoner(clients.ollama("http://127.0.0.1:1", { numCtx: 2048 })),
      chatReasoner(clients.ollama("http://127.0.0.1:1", { numCtx: 32_768 })),
      chatReasoner(clients.ollama("http://127.0.0.1:1"), { promptTokens: 9000 }),
    ].map(({ promptTokens }) => promptTokens);
    expect(sizes).toEqual([3072, 3072, 3072, 1536, 6000, 9000]);
  });

  test.each([
    [2050, ["PROMPT_TRUNCATED"], 3075],
    [2900, [], 6000],
  ])("reading %i of 4,200 tokens warns %j, and later prompts get about %i", async (read, codes, size) => {
    const server = await replying(completion(miso, { usage: { prompt_tokens: read, completion_tokens: 5 } }));
    const meter = new Meter();
    const notes = ["Miso naps. ".repeat(1460)];
    await chatReasoner(server.model).judge(findPet, { ...input, notes }, meter);
    expect(meter.warnings.map(({ code }) => code)).toEqual(codes);
    expect(chatReasoner(server.model).promptTokens).toBeCloseTo(size, -2);
  });
});
