import { PostgresStore } from "@langchain/langgraph-checkpoint-postgres/store";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { newDatabase, POSTGRES } from "../../test/support/servers.js";
import { fromLangGraphStore } from "./index.js";

const NAMESPACE = ["memories", "u1"];
const [ASKED, TOLD] = ["Which kayak did the neighbours buy?", "They chose a red kayak."];

async function filled(index?: object) {
  const store = PostgresStore.fromConnString(await newDatabase(), { index });
  onTestFinished(() => store.stop());
  await store.setup();
  for (const [key, text] of [ASKED, TOLD, "A canoe.", "Tea is ready."].entries()) {
    await store.put(NAMESPACE, String(key), { text });
  }
  return store;
}

const search = async (store, query: string, options = {}) =>
  (await fromLangGraphStore(store, NAMESPACE).search(query, { k: 2, ...options })).map(({ text }) => text);

describe.skipIf(!POSTGRES)("LangGraph's PostgresStore", () => {
  test("with no index gives up items that lack some of the query's words", async () => {
    expect(await search(await filled(), "neighbours kayak")).toEqual([ASKED, TOLD]);
  });

  test("with an index keeps its order, and is tested for one only once", async () => {
    const vectorOf = (text: string) => (/canoe|boat/.test(text) ? [1, 0.1] : [0.1, 1]);
    const embedQuery = vi.fn(async (text) => vectorOf(text));
    const store = await filled({ dims: 2, embed: { embedQuery, embedDocuments: async (all) => all.map(vectorOf) } });
    for (const _ of [1, 2]) expect(await search(store, "boat", { k: 1, mode: "semantic" })).toEqual(["A canoe."]);
    expect(embedQuery).toHaveBeenCalledTimes(3);
  });
});
