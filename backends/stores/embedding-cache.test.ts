import { readFileSync, rmSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { HashEmbeddings } from "../../test/support/embeddings.js";
import { scratchFolder } from "../../test/support/file-server.js";
import { filesIn } from "../../test/support/folders.js";
import { cachedEmbeddings } from "./embedding-cache.js";

function watched(folder, model = "one", limit = undefined) {
  const inner = new HashEmbeddings({ model });
  const spy = vi.spyOn(inner, "embedDocuments");
  return { cache: cachedEmbeddings(inner, { folder, limit }), embedded: () => spy.mock.calls.flat(2) };
}

test("handles that are open at once share their vectors, and other embedders do not", async () => {
  const folder = await scratchFolder();
  const [first, second, other] = [watched(folder), watched(folder), watched(folder, "two")];
  await Promise.all([first.cache.embedDocuments(["cat", "cat"]), second.cache.embedDocuments(["dog"])]);
  const vectors = await second.cache.embedDocuments(["cat", "eel", "dog"]);
  await other.cache.embedDocuments(["cat"]);
  expect(vectors).toEqual(await new HashEmbeddings().embedDocuments(["cat", "eel", "dog"]));
  expect([first, second, other].map(({ embedded }) => embedded())).toEqual([["cat"], ["dog", "eel"], ["cat"]]);
  expect(await first.cache.identify()).toBe("one");
});

test("an entry that a kill tore is embedded again", async () => {
  const folder = await scratchFolder();
  const vectors = await watched(folder).cache.embedDocuments(["cat", "dog"]);
  const [file] = filesIn(folder);
  truncateSync(file, statSync(file).size - 3);
  const { cache, embedded } = watched(folder);
  expect(await cache.embedDocuments(["cat", "dog"])).toEqual(vectors);
  expect(embedded()).toEqual(["dog"]);
});

test("keeps neither bad vectors nor those of a nameless embedder", async () => {
  const folder = await scratchFolder();
  const giving = (vector, model) => cachedEmbeddings({ model, embedDocuments: async () => [vector] }, { folder });
  await expect(giving([0, 0], "broken").embedDocuments(["cat"])).rejects.toMatchObject({ code: "INVALID_VECTOR" });
  expect(await giving([1, 2]).embedDocuments(["cat"])).toEqual([[1, 2]]);
  expect(filesIn(folder)).toEqual([]);
});

test("damage to any byte costs an embedding, and never gives a wrong vector", async () => {
  const folder = await scratchFolder();
  const tiny = { model: "tiny", embedDocuments: async (texts) => texts.map((text) => [text.length, 0.5, -2]) };
  const vectors = await cachedEmbeddings(tiny, { folder }).embedDocuments(["cat", "horse"]);
  const [file] = filesIn(folder);
  const whole = readFileSync(file);
  for (let at = 0; at < whole.length; at++) {
    for (const other of filesIn(folder)) rmSync(other);
    writeFileSync(file, whole.with(at, whole[at] ^ 0x80));
    expect(await cachedEmbeddings(tiny, { folder }).embedDocuments(["cat", "horse"])).toEqual(vectors);
  }
});

test("works without a folder that can be written", async () => {
  const blocked = join(await scratchFolder(), "a-file");
  writeFileSync(blocked, "");
  const { cache, embedded } = watched(blocked);
  await cache.embedDocuments(["cat"]);
  expect(await cache.embedDocuments(["cat", "dog"])).toEqual(await new HashEmbeddings().embedDocuments(["cat", "dog"]));
  expect(embedded()).toEqual(["cat", "dog"]);
});

test("stays within its limit by dropping what was used longest ago", async () => {
  const folder = await scratchFolder();
  await watched(folder).cache.embedDocuments(["cat"]);
  await watched(folder).cache.embedDocuments(["dog"]);
  const limit = 2.5 * statSync(filesIn(folder)[0]).size;
  for (const file of filesIn(folder)) utimesSync(file, 1_000, 1_000);
  await watched(folder, "one", limit).cache.embedDocuments(["cat", "eel"]);
  expect(filesIn(folder)).toHaveLength(2);
  const { cache, embedded } = watched(folder);
  await cache.embedDocuments(["cat", "dog", "eel"]);
  expect(embedded()).toEqual(["dog"]);
});
