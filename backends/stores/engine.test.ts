import { expect, test } from "vitest";
import { HashEmbeddings } from "../../test/support/embeddings.js";
import { inMemory } from "./in-memory.js";

test("a scope does not wait for another's embedding, and keeps its own order", async () => {
  const embeddings = new HashEmbeddings();
  const embed = embeddings.embedDocuments.bind(embeddings);
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  embeddings.embedDocuments = async (texts) => (texts.includes("slow") ? held.then(() => embed(texts)) : embed(texts));

  const store = inMemory({ embeddings });
  const slow = store.scope("a").scope("inner");
  const waiting = Promise.all([slow.add("slow"), store.forgetScope("a"), slow.add("later")]);
  await store.scope("b").add("quick");
  await store.forgetScope("c");
  release();
  expect((await waiting)[1]).toBe(1);
  expect(await slow.scan()).toMatchObject([{ text: "later" }]);
});

test("a store's own options refuse a scope too", () => {
  expect(() => inMemory({ embeddings: false, userId: "ana" } as object)).toThrow("memory.scope(name)");
});
