import { AIMessage } from "@langchain/core/messages";
import { convertToOpenAITool } from "@langchain/core/utils/function_calling";
import { MemorySaver, MessagesAnnotation, START, StateGraph } from "@langchain/langgraph";
import { ToolNode } from "@langchain/langgraph/prebuilt";
import { describe, expect, it, vi } from "vitest";
import { inMemory } from "../../index.js";
import { chatServer } from "../../test/support/chat-server.js";
import { recallRetriever, recallTool } from "./index.js";

const store = inMemory({ embeddings: false });
const memory = store.scope("ana");
await memory.add([
  { id: "cat", speaker: "Ana", text: "I adopted a cat yesterday.", at: "2026-03-02T18:00:00Z" },
  { id: "kayak", speaker: "Ana", text: "I bought a sea kayak, which the cat hates.", at: "2026-04-11T09:30:00Z" },
]);
const question = "When did Ana adopt a cat?";
const byUser = ({ configurable }) => store.scope(configurable?.user);
const call = (id: string, args: object = { question }) => ({ type: "tool_call" as const, id, name: "recall", args });

const agentWith = (tool, calls) =>
  new StateGraph(MessagesAnnotation)
    .addNode("ask", () => ({ messages: [new AIMessage({ content: "", tool_calls: calls })] }))
    .addNode("tools", new ToolNode([tool]))
    .addEdge(START, "ask")
    .addEdge("ask", "tools")
    .compile({ checkpointer: new MemorySaver() });

describe("recallTool", () => {
  it("gives the model a digest, and the application the whole result", async () => {
    const { content, artifact } = await recallTool(memory).invoke(call("1"));
    expect(JSON.parse(content)).toMatchObject({
      memory: expect.stringContaining('Ana: "I adopted a cat yesterday." (yesterday = 1 March 2026)'),
      status: "answered",
      answer: expect.stringContaining("1 March 2026"),
      quotes: [{ id: "cat", text: "I adopted a cat yesterday.", speaker: "Ana", at: "2026-03-02T18:00:00.000Z" }],
      related: [{ id: "kayak" }],
    });
    expect(artifact).toMatchObject({ citations: [{ id: "cat" }], usage: { modelCalls: 0 } });
  });

  it("takes the scope from the application, never from the model", async () => {
    const tool = recallTool(byUser);
    expect(Object.keys(convertToOpenAITool(tool).function.parameters.properties)).toEqual(["question"]);
    const { content } = await tool.invoke(call("1", { question, user: "ana" }), { configurable: { user: "ben" } });
    expect(JSON.parse(content)).toMatchObject({ status: "unknown", quotes: [], related: [] });
    await expect(tool.invoke({ question })).rejects.toThrow("is missing");
  });

  it("answers parallel calls inside a checkpointed graph, and keeps its runs out of the checkpoints", async () => {
    const warned = vi.spyOn(process, "emitWarning");
    const agent = agentWith(recallTool(byUser), [call("1"), call("2", { question: "What did Ana buy?" })]);
    const { messages } = await agent.invoke({ messages: [] }, { configurable: { thread_id: "t", user: "ana" } });
    expect(messages.slice(1).map(({ artifact }) => artifact.citations[0].id)).toEqual(["cat", "kayak"]);
    expect(Object.keys(agent.checkpointer.storage.t)).toEqual([""]);
    expect(warned).not.toHaveBeenCalled();
  });

  it("keeps its own model's replies out of the agent's message stream", async () => {
    const server = await chatServer(() => "Not the agent's words.");
    const agent = agentWith(recallTool(memory, { model: server.model, controller: "direct" }), [call("1")]);
    const nodes = new Set();
    const stream = await agent.stream({ messages: [] }, { streamMode: "messages", configurable: { thread_id: "t" } });
    for await (const [, { langgraph_node }] of stream) nodes.add(langgraph_node);
    await server.close();
    expect(server.requests).not.toEqual([]);
    expect([...nodes]).toEqual(["ask", "tools"]);
  });
});

describe("recallRetriever", () => {
  it("returns the evidence as documents, the cited first", async () => {
    expect(await recallRetriever(memory).invoke(question)).toMatchObject([
      { id: "cat", pageContent: "I adopted a cat yesterday.", metadata: { speaker: "Ana", cited: true } },
      { id: "kayak", metadata: { cited: false } },
    ]);
    expect(await recallRetriever(memory, { k: 1 }).invoke(question)).toHaveLength(1);
    expect(() => recallRetriever(memory, { k: 0 })).toThrow('"k"');
  });

  it("keeps each call's scope apart, and passes callbacks and cancellation on", async () => {
    const retriever = recallRetriever(byUser, { controller: "direct" });
    const configs = ["ana", "ben"].map((user) => ({ configurable: { user } }));
    const batch = await retriever.batch([question, question], configs);
    expect(batch.map(({ length }) => length)).toEqual([2, 0]);

    const runs: Record<string, { id: string; parent?: string }> = {};
    const handler = {
      handleRetrieverStart: (_, __, id) => Object.assign(runs, { retriever: { id } }),
      handleChainStart: (_, __, id, parent) => (runs.graph ??= { id, parent }),
    };
    await retriever.invoke(question, { ...configs[0], callbacks: [handler] });
    await expect.poll(() => runs.graph?.parent).toBe(runs.retriever.id);
    const signal = AbortSignal.abort(new Error("Stop."));
    await expect(retriever.invoke(question, { ...configs[0], signal })).rejects.toThrow("Stop.");
  });
});
