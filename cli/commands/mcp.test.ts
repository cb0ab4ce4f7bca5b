import { once } from "node:events";
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { afterAll, expect, it, onTestFinished, vi } from "vitest";
import { lance } from "../../backends/stores/lance.js";
import { startCli } from "../../test/support/cli.js";
import { testFiles } from "../../test/support/files.js";
import { filesHolding, scratch } from "../../test/support/folders.js";

const folders = scratch();
const { write } = testFiles();
afterAll(folders.remove);

async function connect(...flags: string[]) {
  const client = new Client({ name: "test", version: "1" });
  const args = ["--import", "tsx", "cli/main.ts", "mcp", "--lexical", ...flags];
  const env = process.env as Record<string, string>;
  await client.connect(new StdioClientTransport({ command: process.execPath, args, env, stderr: "ignore" }));
  onTestFinished(() => client.close());
  return {
    tools: (await client.listTools()).tools.map(({ name }) => name).sort(),
    async call(name: string, input: Record<string, unknown>) {
      const { isError, content, structuredContent } = await client.callTool({ name, arguments: input });
      if (isError) throw new Error(content[0].text);
      expect(JSON.parse(content[0].text)).toEqual(structuredContent);
      return structuredContent;
    },
  };
}

it("remembers, recalls and forgets, within its scope", async () => {
  const db = folders.folder();
  const store = await lance(db, { embeddings: false });
  onTestFinished(store.close);
  await store.scope("ben").add({ id: "ben's", speaker: "Ana", text: "I adopted a dog today.", at: "2026-01-05" });
  const { tools, call } = await connect("--db", db, "--scope", "ana", "--time-zone", "Asia/Tokyo");
  expect(tools).toEqual(["forget", "recall", "remember"]);

  const turn = { text: "I adopted a tabby cat yesterday.", speaker: "Ana", at: "2026-03-02T18:00:00Z" };
  const { id } = await call("remember", turn);
  expect(await call("remember", turn)).toEqual({ id });
  const question = "When did Ana adopt a cat?";
  expect(await call("recall", { question })).toMatchObject({
    memory: expect.stringContaining(`Ana: "${turn.text}" (yesterday = 2 March 2026)`),
    status: "answered",
    answer: expect.stringContaining("2 March 2026"),
    quotes: [{ id, text: turn.text }],
    related: [],
  });

  await expect(call("remember", { text: " " })).rejects.toThrow("is empty");
  await expect(call("remember", { text: "Hi", at: "soon" })).rejects.toThrow("is not a time");
  await expect(call("recall", { question, scope: "ben" })).rejects.toThrow("scope");
  await expect(call("forget", { ids: [] })).rejects.toThrow("is empty");

  expect(await call("forget", { ids: [id, "ben's"] })).toEqual({ erased: [id], notFound: ["ben's"] });
  expect(await call("recall", { question })).toMatchObject({ memory: "", status: "unknown", related: [] });
  expect(filesHolding(db, "tabby")).toEqual([]);
  expect(await store.scope("ben").scan()).toHaveLength(1);
});

it("gives the evidence on a first call, and with --lexical downloads no model", async () => {
  const asked: string[] = [];
  const hub = createServer((request, response) => {
    asked.push(request.url);
    response.writeHead(404).end();
  });
  await once(hub.listen(0, "127.0.0.1"), "listening");
  vi.stubEnv("HF_ENDPOINT", `http://127.0.0.1:${hub.address().port}`).stubEnv("RECOLLECT_CACHE", folders.folder());
  onTestFinished(() => {
    vi.unstubAllEnvs();
    hub.close();
  });
  const { call } = await connect("--db", folders.folder());
  await call("remember", { text: "I live in Porto.", speaker: "user", at: "2026-01-05" });
  await call("remember", { text: "I live in Lisbon now.", speaker: "user", at: "2026-02-05" });
  expect(await call("recall", { question: "Where do I live?" })).toMatchObject({
    memory: expect.stringMatching(/Porto.*Lisbon/s),
    status: "partial",
  });
  expect(asked).toEqual([]);
});

it("writes only protocol to standard output, offers recall alone if read-only, and ends with its input", async () => {
  const db = folders.folder();
  await (await lance(db, { embeddings: false })).close();
  const chatty = write("chatty.mjs", 'process.stdin.once("end", () => console.log("A library logs."));');
  const { child, ended } = startCli(["mcp", "--db", db, "--lexical", "--read-only"], {
    node: ["--import", pathToFileURL(chatty).href],
  });
  const params = { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "test", version: "1" } };
  child.stdin.write("Not JSON\n");
  for (const request of [
    { id: 1, method: "initialize", params },
    { id: 2, method: "tools/list" },
  ]) {
    child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", ...request })}\n`);
    await once(child.stdout, "data");
  }
  child.stdin.end();
  const { code, out, err } = await ended;
  expect(
    out
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { id: 1, result: { serverInfo: { name: "recollect" } } },
    { id: 2, result: { tools: [{ name: "recall" }] } },
  ]);
  expect([code, err]).toEqual([0, expect.stringContaining("A library logs.")]);
});
