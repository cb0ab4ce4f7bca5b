import { MemoryVectorStore } from "@langchain/classic/vectorstores/memory";
import { InMemoryStore } from "@langchain/langgraph";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { answer } from "../../answer.js";
import { controllers } from "../../graphs/runtime/registry.js";
import { chatServer } from "../../test/support/chat-server.js";
import { HashEmbeddings } from "../../test/support/embeddings.js";
import { scratch } from "../../test/support/folders.js";
import { fromLangGraphStore, fromMem0, fromRetriever, fromVectorStore } from "./index.js";

const embeddings = new HashEmbeddings();
const said = [
  { user: "u1", speaker: "Ana", at: "2026-03-02T18:00:00Z", text: "I adopted a cat yesterday." },
  { user: "u1", speaker: "Tomas", at: "2026-03-02T18:01:00Z", text: "My sister lives in Porto." },
  { user: "u1", speaker: "Ana", at: "2026-04-11T09:30:00Z", text: "I bought a sea kayak." },
  { user: "u12", speaker: "Ana", at: "2026-05-01T09:30:00Z", text: "I adopted a secret cat today." },
];
const texts = (records: { text: string }[] = []) => records.map(({ text }) => text);
const vectors = (rows: { text: string }[]) =>
  MemoryVectorStore.fromDocuments(
    rows.map(({ text, ...metadata }) => ({ pageContent: text, metadata })),
    embeddings,
  );
const ofUser = ({ metadata }) => metadata.user === "u1";

async function items(store: InMemoryStore) {
  for (const [index, { user, ...value }] of said.entries()) await store.put(["memories", user], `m${index}`, value);
  return store;
}

const folders = scratch();
const extractor = await chatServer(() => ({
  memory: [{ id: "0", text: "Is allergic to nuts.", attributed_to: "user" }],
}));
let mem0: import("mem0ai/oss").Memory;

beforeAll(async () => {
  // mem0 reads its telemetry switch as it is imported.
  vi.stubEnv("MEM0_TELEMETRY", "false");
  vi.stubEnv("MEM0_DIR", folders.folder());
  const { Memory } = await import("mem0ai/oss");
  mem0 = new Memory({
    embedder: { provider: "langchain", config: { model: embeddings } },
    llm: { provider: "openai", config: { apiKey: "test-key", baseURL: extractor.url, model: "scripted" } },
    vectorStore: { provider: "memory", config: { dimension: embeddings.dimension, dbPath: ":memory:" } },
    disableHistory: true,
  });
  for (const { user, text, ...metadata } of said) await mem0.add(text, { userId: user, metadata, infer: false });
});
afterAll(async () => {
  await extractor.close();
  folders.remove();
});

describe.each(
  Object.entries({
    "a vector store": async () => fromVectorStore(await vectors(said), { filter: ofUser }),
    "a retriever": async () => fromRetriever((await vectors(said)).asRetriever({ k: 10, filter: ofUser })),
    "a LangGraph store": async () =>
      fromLangGraphStore(await items(new InMemoryStore({ index: { embeddings, dims: 128 } })), ["memories", "u1"]),
    "a LangGraph store with no index": async () =>
      fromLangGraphStore(await items(new InMemoryStore()), ["memories", "u1"]),
    mem0: async () => fromMem0(mem0, { userId: "u1" }),
  }),
)("%s", (name, open) => {
  it("ranks, filters and excludes", async () => {
    const backend = await open();
    const [best] = await backend.search("sea kayak", { k: 1 });
    expect(best).toMatchObject({ text: said[2].text, speaker: "Ana", at: "2026-04-11T09:30:00.000Z" });
    const query = "I bought a sea kayak in Porto";
    expect(texts(await backend.search(query, { k: 1, filter: { speaker: "Tomas" } }))).toEqual([said[1].text]);
    expect(texts(await backend.search(query, { k: 1, exclude: [best.id] }))).not.toContain(best.text);
    const happened = { from: "2026-03-01", to: "2026-03-02" };
    expect(texts(await backend.search("cat", { k: 5, filter: { happened } }))).toEqual([said[0].text]);
  });

  // One backend without a scan, and one with it, stand for the rest.
  const tried = ["a vector store", "mem0"].includes(name) ? Object.keys(controllers) : ["auto"];
  it.each(tried)("answers through %s, for one user only", async (controller) => {
    const result = await answer("When did Ana adopt a cat?", await open(), { controller, now: "2026-06-01" });
    expect(result.text).toContain("1 March 2026");
    expect(JSON.stringify(result)).not.toContain("secret");
  });

  it("stops when cancelled", async () => {
    const signal = AbortSignal.abort(new Error("Stop."));
    await expect((await open()).search("cat", { k: 1, signal })).rejects.toThrow("Stop.");
  });
});

it("lists a store that can be listed, oldest first and page by page", async () => {
  const listed = [
    fromMem0(mem0, { userId: "u1" }),
    fromLangGraphStore(await items(new InMemoryStore()), ["memories", "u1"]),
  ];
  for (const { scan, get } of listed) {
    const page = await scan({}, { limit: 2 });
    expect(texts([...page, ...(await scan({}, { after: page[1] }))])).toEqual(texts(said.slice(0, 3)));
    expect(await get([page[1].id, "none", page[0].id])).toEqual(page.toReversed());
  }
});

it("reads the facts that mem0's model extracted", async () => {
  const { results } = await mem0.add("No nuts for me, I swell up.", { userId: "u3", runId: "lunch" });
  expect(await fromMem0(mem0, { userId: "u3" }).search("allergic", { k: 5 })).toMatchObject([
    { id: results[0].id, text: "Is allergic to nuts.", speaker: "user", session: "lunch", at: expect.any(String) },
  ]);
});

it("keeps one key in two namespaces apart, and shows a value without text as JSON", async () => {
  const store = new InMemoryStore();
  await store.put(["u1", "food"], "likes", { dish: "ramen" });
  await store.put(["u1", "music"], "likes", { content: "Fado" });
  const found = await fromLangGraphStore(store, ["u1"]).scan();
  expect(Object.fromEntries(found.map(({ id, text }) => [id, text]))).toEqual({
    "food/likes": '{"dish":"ramen"}',
    "music/likes": "Fado",
  });
});

it.each([
  [{ Author: "Ana", created_at: 1772474400 }, {}],
  [{ role: "Ana", timestamp: new Date("2026-03-02T18:00Z") }, {}],
  [
    { wer: "Ana", wann: "2 March 2026 19:00" },
    { fields: { speaker: "wer", at: "wann" }, timeZone: "Europe/Berlin" },
  ],
])("reads the metadata %j", async (metadata, options) => {
  const backend = fromVectorStore(await vectors([{ text: "Hello", ...metadata }]), options);
  expect(await backend.search("Hello", { k: 1 })).toMatchObject([{ speaker: "Ana", at: "2026-03-02T18:00:00.000Z" }]);
});

it("keeps chunks that share an id in their metadata, and does not guess a date's order", async () => {
  const onWarning = vi.fn();
  const store = await vectors(["One", "Two"].map((text) => ({ text, id: "page", date: "03/04/2026" })));
  const found = await fromVectorStore(store).search("One", { k: 5, onWarning });
  expect(found.map(({ text, at }) => [text, at])).toEqual([
    ["One", undefined],
    ["Two", undefined],
  ]);
  expect(onWarning).toHaveBeenCalledWith(expect.objectContaining({ code: "TIME_UNREADABLE" }));
});

it("finds what a person said behind a crowd of turns that only name them", async () => {
  const greetings = Array.from({ length: 120 }, (_, n) => ({ speaker: "Tomas", text: `Ana! What did Ana do ${n}` }));
  const store = await vectors([
    { speaker: "Ana", text: "What did Ana do? Ana did well." },
    ...greetings,
    { speaker: "Ana", text: "I knit socks, I do." },
  ]);
  const question = "What did Ana knit, Ana?";
  expect((await store.similaritySearch(question, 100)).some(({ pageContent }) => /socks/.test(pageContent))).toBe(
    false,
  );
  const [best] = await fromVectorStore(store).search(question, { k: 1 });
  expect(best.text).toBe("I knit socks, I do.");
  expect(best).not.toHaveProperty("similarity");
  const own = (await store.similaritySearch(question, 5)).map(({ pageContent }) => pageContent);
  expect(texts(await fromVectorStore(store).search(question, { k: 5, mode: "semantic" }))).toEqual(own);
});

it("keeps the store's order in semantic mode, and its best record where words say nothing", async () => {
  const order = ["A tabby kitten", "A pet", "A pet shop sells pet food"];
  const backend = fromRetriever({ invoke: async () => order.map((pageContent) => ({ pageContent, metadata: {} })) });
  expect(texts(await backend.search("pet food", { k: 3, mode: "semantic" }))).toEqual(order);
  expect(texts(await backend.search("feline", { k: 1 }))).toEqual([order[0]]);
});

it.each([
  ["cat", { k: -1 }],
  ["cat", { k: 1, mode: "fuzzy" }],
  ["cat", { k: 1, now: "soon" }],
  [" ", { k: 1 }],
])("refuses the search %j with %j before it asks the store", async (query, options) => {
  const invoke = vi.fn(async () => []);
  await expect(fromRetriever({ invoke }).search(query, options)).rejects.toMatchObject({ code: "INVALID_INPUT" });
  expect(invoke).not.toHaveBeenCalled();
});

it("says when a filtered search gave up before the store's end", async () => {
  const onWarning = vi.fn();
  const store = await vectors(Array.from({ length: 1_001 }, (_, index) => ({ text: `Line ${index}` })));
  expect(await fromVectorStore(store).search("Line", { k: 5, filter: { speaker: "Ana" }, onWarning })).toEqual([]);
  expect(onWarning).toHaveBeenCalledWith(expect.objectContaining({ code: "READ_TRUNCATED" }));
});

it("refuses what would show every user's memory", async () => {
  const [store, graphStore] = [await vectors(said), new InMemoryStore()];
  expect(() => fromVectorStore(store, { filters: ofUser })).toThrow('"filters"');
  expect(() => fromVectorStore(store, { filter: { user: undefined } })).toThrow("would widen the search");
  expect(() => fromVectorStore(vectors(said))).toThrow("await it first");
  expect(() => fromLangGraphStore(graphStore, [])).toThrow("is empty");
  expect(() => fromLangGraphStore(graphStore, ["memories", undefined])).toThrow("is missing");
  expect(() => fromMem0(mem0, {})).toThrow("Pass userId");
  expect(() => fromMem0(mem0, { agentId: "a", userId: undefined })).toThrow("would widen the search");
});
