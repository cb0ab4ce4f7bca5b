import { createOpenAICompatible } from "@ai-sdk/openai-compatible";
import { convertToOpenAITool } from "@langchain/core/utils/function_calling";
import { Client, InMemoryTransport } from "@modelcontextprotocol/client";
import { expect, onTestFinished, test } from "vitest";
import { mcpServer } from "../cli/mcp-server.js";
import { answer, inMemory, manage } from "../index.js";
import { recallTool } from "../integrations/langchain/index.js";
import { serving } from "./support/chat-judgment.js";

/** What llama.cpp refuses, vLLM misreads, or Gemini lacks. */
const UNPORTABLE = /"pattern"|"maxLength":\d{4}|"const"|"type":\[/;

async function memory() {
  const store = inMemory({ embeddings: false });
  await store.add({ id: "home", speaker: "Ana", text: "I live in Porto." });
  return store;
}

test("the tools that we offer to models have schemas that every server takes", async () => {
  const [ours, theirs] = InMemoryTransport.createLinkedPair();
  await mcpServer(await memory(), {}).connect(ours);
  const client = new Client({ name: "test", version: "1" });
  await client.connect(theirs);
  onTestFinished(() => client.close());
  const schemas = (await client.listTools()).tools.map(({ inputSchema }) => inputSchema);
  expect(schemas.length).toBeGreaterThan(2);
  expect(JSON.stringify([schemas, convertToOpenAITool(recallTool(await memory()))])).not.toMatch(UNPORTABLE);
});

test("an AI SDK model answers and manages, with schemas that every server takes", async () => {
  const server = await serving(({ name }) =>
    name === "rewrite_records"
      ? { rewritten: [{ id: "home", text: "I live in Braga." }] }
      : { citations: [{ id: "home", quote: "Braga" }], answer: "Braga", gaps: [], calculation: null },
  );
  const model = createOpenAICompatible({ name: "own", baseURL: server.url, supportsStructuredOutputs: true })("large");
  const store = await memory();
  await manage([{ op: "update", target: { ids: ["home"] }, args: { rewrite: "It is Braga" } }], store, { model });
  expect(await answer("Where does Ana live?", store, { model })).toMatchObject({ status: "answered", text: "Braga" });
  expect(JSON.stringify(server.requests.map(({ request }) => request.response_format))).not.toMatch(UNPORTABLE);
});
