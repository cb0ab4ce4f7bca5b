import { existsSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { cacheFolder } from "../models/local/cache.js";
import { localEmbeddings } from "../models/local/embedder.js";
import { recollect } from "../test/support/cli.js";
import { scratchFolder } from "../test/support/file-server.js";
import { filesHolding, filesIn } from "../test/support/folders.js";

test("ask --from keeps a file's vectors and none of its text, unless it is told not to", async () => {
  await localEmbeddings().embedQuery("The models' folder must exist.");
  const cache = await scratchFolder();
  symlinkSync(join(cacheFolder(), "models"), join(cache, "models"), "junction");
  vi.stubEnv("RECOLLECT_CACHE", cache);
  onTestFinished(() => void vi.unstubAllEnvs());
  const file = join(cache, "chat.jsonl");
  writeFileSync(file, JSON.stringify({ speaker: "Ana", text: "I bought a xylophone.", at: "2026-01-05" }));
  const ask = async (...flags) => (await recollect(["ask", "What did Ana buy?", "--from", file, ...flags])).out;
  const vectors = join(cache, "file-vectors");

  await ask("--no-cache");
  vi.stubEnv("RECOLLECT_NO_VECTOR_CACHE", "1");
  await ask();
  expect(existsSync(vectors)).toBe(false);

  vi.stubEnv("RECOLLECT_NO_VECTOR_CACHE", "");
  for (const _ of ["first", "again"]) expect(await ask()).toContain("xylophone");
  expect(filesIn(vectors)).toHaveLength(1);
  expect(filesHolding(vectors, "xylophone")).toEqual([]);
});
