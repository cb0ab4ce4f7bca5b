import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { HashEmbeddings } from "../../../test/support/embeddings.js";
import { scratch } from "../../../test/support/folders.js";
import { HISTORY, ids } from "../../conformance/check.js";
import { lance } from "../lance.js";
import { LanceTable } from "./table.js";

const { folder, remove } = scratch();
afterAll(remove);

/** Two handles on one store. The first has searched until it no longer searches the files. */
async function mirrored() {
  const [path, embeddings] = [folder(), new HashEmbeddings()];
  const [reader, writer] = [await lance(path, { embeddings }), await lance(path, { embeddings, onWarning() {} })];
  const fileSearches = vi.spyOn(LanceTable.prototype, "matching");
  onTestFinished(async () => {
    fileSearches.mockRestore();
    await Promise.all([reader.close(), writer.close()]);
  });
  await writer.add([...HISTORY, { id: "secret", text: "I stole two xylophones." }]);
  async function searchesFiles() {
    fileSearches.mockClear();
    await reader.search("kayak");
    return fileSearches.mock.calls.length > 0;
  }
  expect(await searchesFiles()).toBe(true);
  await expect.poll(searchesFiles, { timeout: 60_000 }).toBe(false);
  const found = async (query: string) => ids(await reader.search(query, { mode: "lexical" }));
  return { reader, writer, embeddings, found, searchesFiles };
}

test("a mirror follows another handle's adds, replacements and removals, and ranks as the files do", async () => {
  const { reader, writer, found, searchesFiles } = await mirrored();
  await writer.add({ id: "new", text: "I bought a theremin." });
  expect(await found("theremin")).toEqual(["new"]);
  await writer.add({ id: "new", text: "I bought a zither." });
  expect([await found("theremin"), await found("zither")]).toEqual([[], ["new"]]);
  await writer.write({ remove: ["secret"] });
  expect(await found("xylophones")).toEqual([]);
  expect(await searchesFiles()).toBe(false);
  for (const mode of ["hybrid", "lexical", "semantic"] as const) {
    expect(await reader.search("Who bought a kayak?", { mode })).toEqual(
      await writer.search("Who bought a kayak?", { mode }),
    );
  }
});

test.each(["reader", "writer"])("what the %s erases is gone, even if as much is added", async (handle) => {
  const both = await mirrored();
  await both[handle].forget({ ids: "secret" });
  await both.writer.add({ id: "new", text: "I bought a theremin." });
  expect([await both.found("xylophones"), await both.found("theremin")]).toEqual([[], ["new"]]);
  await expect.poll(both.searchesFiles, { timeout: 60_000 }).toBe(false);
  expect(ids(await both.reader.search("I stole two xylophones."))).not.toContain("secret");
});

test("what is erased while a query is embedded is not found", async () => {
  const { reader, writer, embeddings } = await mirrored();
  vi.spyOn(embeddings, "embedQuery").mockImplementationOnce(async (text) => {
    await writer.forget({ ids: "secret" });
    return new HashEmbeddings().embedQuery(text);
  });
  expect(ids(await reader.search("xylophones"))).not.toContain("secret");
});

test("a record that becomes internal is no longer found", async () => {
  const { writer, found } = await mirrored();
  const [secret] = await writer.get(["secret"]);
  await writer.write({ put: [{ ...secret, status: "internal" }] });
  expect(await found("xylophones")).toEqual([]);
});

test("a write too large to take in at once is found whole", async () => {
  const { reader, writer } = await mirrored();
  await writer.add(Array.from({ length: 600 }, (_, n) => ({ id: `n${n}`, text: `Memo ${n}.` })));
  expect(await reader.search("memo", { mode: "lexical", k: 1_000 })).toHaveLength(600);
});
