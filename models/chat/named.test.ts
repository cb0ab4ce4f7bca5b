import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { ask, miso, replying } from "../../test/support/chat-judgment.js";
import { anthropicReply, geminiReply, ollamaReply, providerServer } from "../../test/support/provider-servers.js";
import { namedModel } from "./named.js";
import { chatReasoner } from "./reasoner.js";

const setEnv = (values: Record<string, string>) => {
  for (const [name, value] of Object.entries(values)) vi.stubEnv(name, value);
};

beforeEach(() => {
  const providers = /^(OPENAI|ANTHROPIC|GOOGLE|GEMINI|OLLAMA|LANGSMITH)_/;
  for (const name of Object.keys(process.env)) if (providers.test(name)) vi.stubEnv(name, undefined);
});
afterEach(() => void vi.unstubAllEnvs());

test("anthropic: forces a tool call, with Anthropic's key and not OpenAI's", async () => {
  const server = await providerServer(anthropicReply(miso));
  setEnv({ ANTHROPIC_BASE_URL: server.url, ANTHROPIC_API_KEY: "theirs", OPENAI_API_KEY: "another" });
  expect(await ask(await namedModel("anthropic:claude-haiku-4-5"))).toEqual(miso);
  expect(server.requests).toMatchObject([
    {
      path: "/v1/messages",
      body: { model: "claude-haiku-4-5", tool_choice: { name: "find_pet" } },
    },
  ]);
  const headers = JSON.stringify(server.requests[0].headers);
  expect([headers.includes("theirs"), headers.includes("another")]).toEqual([true, false]);
});

test.each(["GOOGLE_API_KEY", "GEMINI_API_KEY"])("google: takes %s, and leaves retries to us", async (variable) => {
  const server = await providerServer(geminiReply(miso), [503, { error: { message: "Overloaded." } }]);
  setEnv({ GOOGLE_GEMINI_BASE_URL: `${server.url}/`, [variable]: "theirs" });
  const model = await namedModel("google:gemini-2.5-flash");
  expect(await ask(model)).toEqual(miso);
  await expect(ask(model, { retries: 0 })).rejects.toThrow(/HTTP 503/);
  const request = { path: "/v1beta/models/gemini-2.5-flash:generateContent", headers: { "x-goog-api-key": "theirs" } };
  expect(server.requests).toMatchObject([request, request]);
});

test.each(["OLLAMA_BASE_URL", "OLLAMA_HOST"])("ollama: goes to %s, and asks for room for our prompts", async (name) => {
  const server = await providerServer(ollamaReply(miso));
  setEnv({ [name]: name === "OLLAMA_HOST" ? new URL(server.url).host : server.url });
  const model = await namedModel("Ollama:qwen3:8b");
  expect(await ask(model)).toEqual(miso);
  expect(server.requests).toMatchObject([{ path: "/api/chat", body: { model: "qwen3:8b" } }]);
  expect(server.requests[0].body.options.num_ctx).toBeGreaterThan(chatReasoner(model).promptTokens + 2000);
});

test.each([
  ["ft:gpt-4o-mini:acme::9x", "ft:gpt-4o-mini:acme::9x"],
  ["google/gemma-3-27b-it:free", "google/gemma-3-27b-it:free"],
  ["anthropic.claude-haiku-v1:0", "anthropic.claude-haiku-v1:0"],
  ["constructor:7b", "constructor:7b"],
  ["openai:gpt-4o", "gpt-4o"],
  ["openai:anthropic:claude", "anthropic:claude"],
])("%s goes to the OpenAI-compatible server as %s", async (name, sent) => {
  const server = await replying(miso);
  setEnv({ OPENAI_BASE_URL: server.url });
  await ask(await namedModel(name));
  expect(server.requests[0].request.model).toBe(sent);
});

test.each([
  ["anthropic:claude", {}, "MODEL_AUTH", "needs ANTHROPIC_API_KEY"],
  ["ollama:", {}, "INVALID_INPUT", "Write ollama:MODEL"],
  ["ollama:qwen3", { OLLAMA_BASE_URL: "localhost" }, "INVALID_INPUT", "OLLAMA_BASE_URL must be"],
])("explains what is wrong with %s in %j", async (name, env, code, words) => {
  setEnv(env);
  await expect(namedModel(name)).rejects.toMatchObject({ code, message: expect.stringContaining(words) });
});

test("a gateway gets a provider's prefix as part of the name, unless that provider is set up too", async () => {
  setEnv({ OPENAI_BASE_URL: "http://127.0.0.1:1" });
  expect(await namedModel("google:gemini")).toMatchObject({ model: "google:gemini" });
  setEnv({ OPENAI_BASE_URL: "http://127.0.0.1:1", GOOGLE_API_KEY: "key" });
  expect(await namedModel("google:gemini")).toMatchObject({ model: "gemini" });
});
