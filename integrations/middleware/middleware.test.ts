/** Both middlewares, through the real libraries and their OpenAI clients. The scripted server proves wiring alone. */
import { createOpenAICompatible } from "@ai-sdk/openai-compatible";
import { tool as langChainTool } from "@langchain/core/tools";
import { MemorySaver } from "@langchain/langgraph";
import { generateText, simulateReadableStream, stepCountIs, streamText, tool, wrapLanguageModel } from "ai";
import { MockLanguageModelV3 } from "ai/test";
import { createAgent } from "langchain";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { z } from "zod";
import { answer, inMemory } from "../../index.js";
import { chatServer, completion, fault } from "../../test/support/chat-server.js";
import { memoryMiddleware as forAiSdk } from "../ai-sdk/index.js";
import { memoryMiddleware as forLangChain } from "../langchain/index.js";

afterEach(() => void vi.useRealTimers());

const say = (content: string) => completion("", { message: { content, tool_calls: undefined } });
const newMemory = () => inMemory({ embeddings: false });
const stored = async (memory) => (await memory.scan()).map(({ speaker, text }) => `${speaker}: ${text}`);
/** The user's and the assistant's messages in turn. */
const chatOf = (texts: string[]) => texts.map((content, n) => ({ role: n % 2 ? "assistant" : "user", content }));
const systemOf = ({ request }) => JSON.stringify(request.messages.filter(({ role }) => role === "system"));

async function serve(script) {
  const server = await chatServer(script);
  onTestFinished(server.close);
  return server;
}

const wrapped = (server, middleware) =>
  wrapLanguageModel({ model: createOpenAICompatible({ name: "test", baseURL: server.url })("scripted"), middleware });

function aiSdk(streams: boolean) {
  return (server, memory, options?) => {
    const model = wrapped(server, forAiSdk(memory, options));
    const tools = { weather: tool({ inputSchema: z.object({}), execute: async () => "Hail." }) };
    return async (...texts: string[]) => {
      const call = {
        model,
        tools,
        system: "Be kind.",
        messages: chatOf(texts),
        stopWhen: stepCountIs(3),
        maxRetries: 0,
      };
      return streams ? streamText({ ...call, onError() {} }).text : (await generateText(call)).text;
    };
  };
}

function langChain(streams: boolean) {
  return (server, memory, options?) => {
    const tools = [langChainTool(async () => "Hail.", { name: "weather", schema: z.object({}) })];
    const middleware = [forLangChain(memory, options)];
    const agent = createAgent({ model: server.model, tools, systemPrompt: "Be kind.", middleware });
    return async (...texts: string[]) => {
      const input = { messages: chatOf(texts) };
      if (!streams) return (await agent.invoke(input)).messages.at(-1).text;
      let text = "";
      for await (const [chunk] of await agent.stream(input, { streamMode: "messages" })) {
        if (chunk.type === "ai") text += chunk.text;
      }
      return text;
    };
  };
}

describe.each([
  ["generateText", aiSdk(false)],
  ["streamText", aiSdk(true)],
  ["agent.invoke", langChain(false)],
  ["agent.stream", langChain(true)],
])("through %s", (_, connect) => {
  it("recalls in a later conversation, and stores neither the block nor a reply that only repeats it", async () => {
    const replies = [
      () => "Lovely name.",
      () => "You said her name is Miso.",
      ({ text }) => `${/<memory>.*<\/memory>/s.exec(text)?.[0] ?? ""} Try tuna.`,
    ];
    const server = await serve((call) => {
      const text = call.request.messages
        .flatMap(({ content }) => content)
        .map((part) => part.text ?? part)
        .join("\n");
      return say(replies.shift()({ text }));
    });
    const memory = newMemory();
    const chat = connect(server, memory);
    await chat("My cat is Miso.");
    expect(await chat("What is my cat's name?")).toBe("You said her name is Miso.");
    expect(await chat("What can my cat eat?")).toContain("<memory>");
    expect(systemOf(server.requests[0])).not.toContain("<memory>");
    expect(systemOf(server.requests[1])).toMatch(/Be kind\..*<memory>.*My cat is Miso/);
    expect(await stored(memory)).toEqual([
      "user: My cat is Miso.",
      "assistant: Lovely name.",
      "user: What is my cat's name?",
      "user: What can my cat eat?",
      "assistant: Try tuna.",
    ]);
  });

  it("stores an exchange once through tool calls, retries and a growing history, and again if it is said again", async () => {
    const server = await serve(({ request }) =>
      request.messages.at(-1).role === "tool" ? say("Done.") : completion({}, { finish: "tool_calls" }),
    );
    const memory = newMemory();
    const chat = connect(server, memory);
    for (const texts of [["yes"], ["yes"], ["yes", "Done.", "yes"], ["yes", "Done.", "yes"]]) await chat(...texts);
    expect(await stored(memory)).toEqual(["user: yes", "assistant: Done.", "user: yes", "assistant: Done."]);
    expect(server.requests.map(systemOf).join()).not.toContain("yes");
  });

  it("does not bring an erased message back, nor a new reply to it", async () => {
    let calls = 0;
    const memory = newMemory();
    const chat = connect(await serve(() => say(`Noted 4417, take ${calls++}.`)), memory);
    await chat("My code is 4417.");
    await memory.forget({ kind: "turn" });
    await chat("My code is 4417.");
    await chat("My code is 4417.", "Noted 4417, take 0.", "Bye");
    expect(await stored(memory)).toEqual(["user: Bye", "assistant: Noted 4417, take 2."]);
  });

  it("warns of a memory that fails or hangs, and lets the reply through", async () => {
    const server = await serve(() => say("Hello."));
    const never = () => new Promise(() => {});
    const failing = () => Promise.reject(new Error("Disk full."));
    for (const memory of [
      { search: failing, get: failing, add: failing },
      { search: never, get: never, add: never },
      failing,
    ]) {
      const onWarning = vi.fn();
      expect(await connect(server, memory, { onWarning, timeout: 200 })("Hi there")).toBe("Hello.");
      expect(onWarning.mock.calls.map(([{ code }]) => code)).toEqual(["RECALL_FAILED", "REMEMBER_FAILED"]);
    }
  });

  it("passes a model's failure on, and stores nothing", async () => {
    const memory = newMemory();
    await expect(connect(await serve(() => fault(400)), memory)("Hi there")).rejects.toThrow();
    expect(await stored(memory)).toEqual([]);
  });
});

describe("what is stored", () => {
  const connect = aiSdk(false);

  it("keeps a message once if its reply is regenerated", async () => {
    const [memory, replies] = [newMemory(), ["Heads.", "Tails."]];
    const chat = connect(await serve(() => say(replies.shift())), memory);
    await chat("Toss a coin");
    await chat("Toss a coin");
    expect(await stored(memory)).toEqual(["user: Toss a coin", "assistant: Heads.", "assistant: Tails."]);
  });

  it("keeps an opening that is said again after something else, or later, but not one retried over midnight", async () => {
    const memory = newMemory();
    const chat = connect(await serve(() => say("Noted.")), memory, { remember: "user" });
    vi.useFakeTimers({ toFake: ["Date"] });
    for (const [time, text] of [
      ["02T23:50", "Lights on"],
      ["02T23:51", "Lights off"],
      ["02T23:59", "Lights on"],
      ["03T00:01", "Lights on"],
      ["03T09:00", "Lights on"],
    ]) {
      vi.setSystemTime(`2026-03-${time}:00Z`);
      await chat(text);
    }
    expect((await memory.scan()).map(({ at }) => at.slice(8, 16))).toEqual([
      "02T23:50",
      "02T23:51",
      "02T23:59",
      "03T09:00",
    ]);
  });

  it("keeps a message whose reply was begun for the model", async () => {
    const memory = newMemory();
    await connect(await serve(() => say("heads.")), memory, { remember: "user" })("Toss a coin", "It came up");
    expect(await stored(memory)).toEqual(["user: Toss a coin"]);
  });

  it("keeps an exchange once if its thread is trimmed between tool calls", async () => {
    const server = await serve(({ request }) =>
      request.messages.at(-1).role === "tool" ? say("Hail today.") : completion({}, { finish: "tool_calls" }),
    );
    const memory = newMemory();
    await generateText({
      model: wrapped(server, forAiSdk(memory)),
      tools: { weather: tool({ inputSchema: z.object({}), execute: async () => "Hail." }) },
      messages: chatOf(["Hi", "Hello.", "Check the weather"]),
      prepareStep: ({ stepNumber, messages }) => ({ messages: messages.slice(2 * stepNumber) }),
      stopWhen: stepCountIs(2),
    });
    expect(await stored(memory)).toEqual(["user: Check the weather", "assistant: Hail today."]);
  });

  it("refuses a bad setup at once, and needs no add if it only recalls", async () => {
    expect(() => forAiSdk(newMemory(), { userId: "ana" })).toThrow("memory.scope(name)");
    expect(() => forLangChain(Promise.resolve(newMemory()))).toThrow("await it first");
    const readOnly = { search: async () => [{ id: "1", text: "The key is in the shed." }] };
    expect(() => forAiSdk(readOnly)).toThrow("no add function");
    const server = await serve(() => say("There."));
    await connect(server, readOnly, { remember: "none", onWarning: () => expect.unreachable() })("Where is the key?");
    expect(systemOf(server.requests[0])).toContain("shed");
  });
});

describe("for the AI SDK", () => {
  it("keeps the user's words, and not the reply, when a stream breaks", async () => {
    const chunks = [
      { type: "text-start", id: "1" },
      { type: "text-delta", id: "1", delta: "Half a" },
      { type: "error", error: new Error("Lost.") },
      { type: "finish", finishReason: { unified: "error" }, usage: { inputTokens: {}, outputTokens: {} } },
    ];
    const memory = newMemory();
    const model = new MockLanguageModelV3({ doStream: async () => ({ stream: simulateReadableStream({ chunks }) }) });
    const middleware = forAiSdk(memory);
    await streamText({
      model: wrapLanguageModel({ model, middleware }),
      prompt: "I ran today",
      onError() {},
    }).consumeStream();
    expect(await stored(memory)).toEqual(["user: I ran today"]);
  });

  it("stays out of our own judgments, if its model is also given to answer", async () => {
    const memory = newMemory();
    await memory.add("The key is in the shed.");
    const server = await serve(() => "Not JSON.");
    await answer("Where is the key?", memory, { model: wrapped(server, forAiSdk(memory)), controller: "direct" });
    expect(server.requests).not.toEqual([]);
    expect(await memory.scan()).toHaveLength(1);
  });
});

it("takes a LangChain run's scope from its context, and keeps the block out of its checkpoints", async () => {
  const [store, checkpointer, onWarning] = [newMemory(), new MemorySaver(), vi.fn()];
  const server = await serve(() => say("Noted."));
  const middleware = [forLangChain(({ context }) => store.scope(context?.userId), { onWarning })];
  const agent = createAgent({ model: server.model, middleware, checkpointer });
  const chat = (userId, thread_id, text) =>
    agent.invoke({ messages: chatOf([text]) }, { context: { userId }, configurable: { thread_id } });

  await chat("ana", "1", "My cat is Miso.");
  const { messages } = await chat("ana", "2", "Is my cat well?");
  await chat("ben", "3", "Is my cat well?");
  await chat(undefined, "4", "Is my cat well?");

  expect(server.requests.map((call) => systemOf(call).includes("Miso"))).toEqual([false, true, false, false]);
  expect(JSON.stringify([messages, await checkpointer.get({ configurable: { thread_id: "2" } })])).not.toContain(
    "Miso",
  );
  expect(await store.scope("ana").scan({ metadata: { thread: "1" } })).toHaveLength(2);
  expect(await store.scan()).toEqual([]);
  expect(onWarning).toHaveBeenCalledWith(expect.objectContaining({ message: expect.stringContaining("scope name") }));
});
