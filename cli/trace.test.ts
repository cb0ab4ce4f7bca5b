import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadTrace } from "../index.js";
import { serving } from "../test/support/chat-judgment.js";
import { recollect, startCli } from "../test/support/cli.js";
import { jsonLines, testFiles } from "../test/support/files.js";

const { root, write } = testFiles();
const turns = [
  { id: "hens", speaker: "Ida", text: "I keep four hens." },
  { id: "boat", speaker: "Ida", text: "My boat is blue.", session: "later" },
];
const memory = ["--from", write("turns.jsonl", jsonLines(turns)), "--lexical"];
const saved = join(root, "run.json");

test("one process saves a run, and others replay it from a step", async () => {
  const server = await serving(({ sections: { records } }) => ({
    citations: [{ id: records[0].id, quote: records[0].text }],
    answer: records[0].text,
    gaps: [],
    calculation: null,
  }));
  const env = { OPENAI_BASE_URL: server.url, OPENAI_API_KEY: "test-key", RECOLLECT_MODEL: "scripted" };
  const ask = async (...flags) =>
    JSON.parse((await startCli(["ask", ...memory, "--json", ...flags], { env }).ended).out);

  const first = await ask("How many hens?", "--controller", "direct", "--save-trace", saved);
  expect(first.text).toBe("I keep four hens.");
  const edited = await ask("--replay", saved, "--step", "retrieve", "--state", '{"query":"boat"}');
  expect(edited.text).toBe("My boat is blue.");

  // This backend finds nothing, so the evidence can come only from the file.
  const backend = { search: async () => [], get: async () => turns };
  const loaded = loadTrace(readFileSync(saved, "utf8"), backend, { model: server.model });
  const steps = [];
  for await (const event of loaded) if (event.type === "step_start") steps.push(event);
  const { checkpoint } = steps.find(({ node }) => node === "compose");
  expect(await loaded.replay(checkpoint).result).toMatchObject({ text: first.text, citations: first.citations });
  expect(server.requests).toHaveLength(3);
  expect(server.requests[2].text).toBe(server.requests[0].text);

  const { code, err } = await recollect(["ask", ...memory, "--replay", saved, "--step", "compose:2"]);
  expect([code, err]).toEqual([2, expect.stringContaining("It has: retrieve, compose, conclude.")]);
});

test.each([
  [["Who?", "--step", "compose"], "Add --replay FILE"],
  [["Who?", "--replay", saved], "keeps the trace's question"],
  [["--replay", join(root, "absent.json")], "Cannot read"],
  [["--replay", memory[1]], "not a whole saved trace"],
  [["Who?", "--save-trace", memory[1]], "would be overwritten"],
])("%j is refused", async (flags, message) => {
  expect((await recollect(["ask", ...memory, ...flags])).err).toContain(message);
});
