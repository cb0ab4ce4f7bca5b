import { expect, test } from "vitest";
import { inMemory } from "../backends/stores/in-memory.js";
import { limits } from "../core/limits.js";
import { jsonLines, testFiles } from "../test/support/files.js";
import { exportLines } from "./formats/export.js";
import { readEntries } from "./read.js";

const { read, write } = testFiles();
const metadata = { video: "A".repeat(limits.metadata) };

test("a new turn's metadata has a limit", async () => {
  const memory = inMemory({ embeddings: false });
  await expect(memory.add(["Hello.", { text: "A video.", metadata }])).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringMatching(/^turn 2, "metadata": is longer than the limit of 50,000,000/),
  });
  expect(await memory.scan()).toEqual([]);
  await expect(read("turns.jsonl", { text: "A video.", metadata })).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
});

test("a store that holds more, from before the limit, is restored whole", async () => {
  const [earlier, restored] = [inMemory({ embeddings: false }), inMemory({ embeddings: false })];
  await earlier.write({ put: [{ id: "a", kind: "turn", text: "A video.", sources: ["a"], metadata }] });
  const lines = [];
  for await (const line of exportLines(earlier)) lines.push(line);
  for await (const { record } of readEntries([write("backup.jsonl", jsonLines(lines))])) {
    await restored.write({ put: [record] });
  }
  expect((await restored.scan()).map((record) => record.metadata.video === metadata.video)).toEqual([true]);
});
