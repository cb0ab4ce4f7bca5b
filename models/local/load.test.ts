import { createHash } from "node:crypto";
import { readdir, readFile, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, join, resolve } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { Meter } from "../../core/usage.js";
import { fileServer, scratchFolder } from "../../test/support/file-server.js";
import { tinyBert, tinyConfig, writeFiles } from "../../test/support/tiny-bert.js";
import { cacheFolder } from "./cache.js";
import { defaults } from "./catalog.js";
import { localEmbeddings } from "./embedder.js";
import { runnableFiles } from "./files.js";
import { RETRY_AFTER_MS } from "./load.js";
import { localModels } from "./reasoner.js";
import { threadCount } from "./runtime.js";

const files = tinyBert();
const folderOf = async (content) => writeFiles(await scratchFolder(), content);
const { reader } = defaults;

beforeEach(async () => {
  vi.stubEnv("RECOLLECT_CACHE", await scratchFolder());
  for (const name of ["HF_HUB_OFFLINE", "RECOLLECT_EMBEDDER", "RECOLLECT_READER", "RECOLLECT_RERANKER"]) {
    vi.stubEnv(name, "");
  }
});
afterEach(() => {
  defaults.reader = reader;
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

/** A hub whose default reader is the tiny model. */
async function hub(answer = (response, file) => response.end(file)) {
  const listed = (file) => ({
    file,
    bytes: files[file].length,
    sha256: createHash("sha256").update(files[file]).digest("hex"),
  });
  const [tokenizer, weights] = ["tokenizer.json", "model.safetensors"].map(listed);
  defaults.reader = { repository: "test/tiny", tokenizer, weights, config: tinyConfig };
  const server = await fileServer((response, request) => answer(response, files[basename(request.url)]));
  vi.stubEnv("HF_ENDPOINT", server.url);
  return server;
}

describe("default models", () => {
  test("callers share one download, of only the model that they use", async () => {
    const { requests } = await hub();
    const results = await Promise.all([1, 2, 3].map(() => localModels(new Meter()).read("Who?", ["A cat sat."])));
    expect(results.map((result) => result[0].length)).toEqual([4, 4, 4]);
    expect(requests.map(({ url }) => url)).toEqual([
      "/test/tiny/resolve/main/tokenizer.json",
      "/test/tiny/resolve/main/model.safetensors",
    ]);
  });

  test("only the converted graph is kept, and it is rebuilt when damaged", async () => {
    const { requests } = await hub();
    const { weights } = await runnableFiles("reader", undefined);
    const kept = (await readdir(join(weights, ".."))).filter((name) => !/\.(mapped|checked)/.test(name));
    expect(kept.sort()).toEqual(["model.onnx", "model.onnx.sha256", "tokenizer.json"]);
    await runnableFiles("reader", undefined);
    expect(requests).toHaveLength(2);
    const good = await readFile(weights);
    await writeFile(weights, Buffer.alloc(good.length));
    await Promise.all([1, 2].map(() => runnableFiles("reader", undefined)));
    expect((await readFile(weights)).equals(good)).toBe(true);
  });

  test("a model that cannot be had gives a warning", async () => {
    await hub((response) => response.writeHead(404).end());
    const meter = new Meter();
    const models = localModels(meter);
    expect(await models.read("Who?", ["A cat."])).toBeUndefined();
    expect(await models.rerank("Who?", ["A cat."])).toBeUndefined();
    expect(await models.embed(["A cat."])).toBeUndefined();
    expect(meter.warnings).toEqual(
      ["READER", "RERANKER", "EMBEDDER"].map((role) => ({
        code: `${role}_UNAVAILABLE`,
        message: expect.stringMatching(/404.*HF_ENDPOINT/),
      })),
    );
    await expect(localEmbeddings().embedQuery("A cat.")).rejects.toMatchObject({ code: "DOWNLOAD_FAILED" });
  });

  test("a failure is remembered for a while, and then tried again", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    let up = false;
    const { requests } = await hub((response, file) => (up ? response.end(file) : response.writeHead(500).end()));
    const read = () => localModels(new Meter()).read("Who?", ["A cat."]);
    expect(await read()).toBeUndefined();
    up = true;
    expect(await read()).toBeUndefined();
    expect(requests).toHaveLength(1);
    vi.advanceTimersByTime(RETRY_AFTER_MS);
    expect(await read()).toHaveLength(1);
  });

  test("cancelling one caller does not stop the download that another waits for", async () => {
    const controller = new AbortController();
    await hub((response, file) => {
      controller.abort(new Error("Enough"));
      response.end(file);
    });
    const cancelled = localModels(new Meter({}, controller.signal)).read("Who?", ["A cat."]);
    const patient = localModels(new Meter()).read("Who?", ["A cat."]);
    await expect(cancelled).rejects.toThrow("Enough");
    expect(await patient).toHaveLength(1);
  });

  test("nothing is fetched for a role that is off, for no texts, or for a name", async () => {
    const { requests } = await hub();
    const meter = new Meter();
    expect(await localModels(meter, { reader: false }).read("Who?", ["A cat."])).toBeUndefined();
    expect(await localModels(meter).rerank("Who?", [])).toEqual([]);
    expect(await localEmbeddings().embedDocuments([])).toEqual([]);
    expect(await localEmbeddings().identify()).toBe("Xenova/all-MiniLM-L6-v2");
    expect([requests, meter.warnings]).toEqual([[], []]);
  });
});

describe("users' folders", () => {
  beforeEach(() => void vi.stubEnv("HF_HUB_OFFLINE", "1"));

  test("the environment points each role at a folder, which is left as it was", async () => {
    const folder = await folderOf(files);
    for (const role of ["EMBEDDER", "READER", "RERANKER"]) vi.stubEnv(`RECOLLECT_${role}`, folder);
    const models = localModels(new Meter());
    expect(await models.read("Who?", ["cat"])).toMatchObject([[{ start: 0, end: 3 }]]);
    expect(new Set(await models.rerank("Who?", ["A cat sat.", "A dog ran."])).size).toBe(2);
    expect((await localEmbeddings().embedDocuments(["A cat.", "A dog ran."])).map((v) => v.length)).toEqual([8, 8]);
    expect((await readdir(folder)).sort()).toEqual(Object.keys(files));
  });

  test("16-bit weights give what the same 32-bit weights give, and other weights do not", async () => {
    const vector = async (options) => localEmbeddings({ folder: await folderOf(tinyBert(options)) }).embedQuery("cat");
    const exact = await vector({});
    expect(await vector({ dtype: "F16" })).toEqual(exact);
    expect(await vector({ dtype: "BF16" })).toEqual(exact);
    expect(await vector({ seed: 2 })).not.toEqual(exact);
  });

  test("an embedder is known by its files, not by their place", async () => {
    const identify = async (content) => localEmbeddings({ folder: await folderOf(content) }).identify();
    expect(await identify(files)).toBe(await identify(files));
    expect(await identify(files)).not.toBe(await identify(tinyBert({ seed: 2 })));
  });

  test.each([
    [{ "tokenizer.json": undefined }, /has no tokenizer.json/],
    [{ "tokenizer.json": "{" }, /tokenizer.json cannot be read/],
    [{ "config.json": undefined }, /config.json cannot be read/],
    [{ "config.json": '{"model_type":"t5"}' }, /only bert, distilbert and roberta/],
    [{ "config.json": JSON.stringify({ ...tinyConfig, hidden_act: "relu" }) }, /hidden_act/],
    [{ "model.safetensors": undefined }, /has no .*model.onnx or model.safetensors/],
    [{ "model.safetensors": "version https://git-lfs" }, /not a safetensors file/],
    [{ "model.safetensors": files["model.safetensors"].subarray(0, 9_000) }, /cut short/],
    [{ "model.onnx": "not a model" }, /model.onnx/],
    [tinyBert({ heads: {} }), /has no classifier.weight/],
    [tinyBert({ heads: { classifier: 3 } }), /one logit/],
  ])("a wrong folder is refused with the reason (%#)", async (change, reason) => {
    const folder = await folderOf({ ...files, ...change });
    const error = await localModels(new Meter(), { reranker: folder })
      .rerank("Who?", ["A cat."])
      .catch((error) => error);
    expect(error).toMatchObject({ code: "INVALID_INPUT", message: expect.stringMatching(reason) });
    expect(error.message).toContain(`The reranker folder ${folder}`);
  });

  test("config.json may begin with a byte-order mark", async () => {
    const folder = await folderOf({ ...files, "config.json": `\ufeff${files["config.json"]}` });
    expect(await localEmbeddings({ folder }).embedQuery("cat")).toHaveLength(8);
  });

  test("a folder works as soon as it is mended", async () => {
    const folder = await scratchFolder();
    const embeddings = localEmbeddings({ folder });
    await expect(embeddings.embedQuery("cat")).rejects.toMatchObject({ code: "INVALID_INPUT" });
    await expect(localEmbeddings({ folder: join(folder, "typo") }).identify()).rejects.toThrow("no such folder");
    await writeFiles(folder, files);
    expect(await embeddings.embedQuery("cat")).toHaveLength(8);
  });
});

test.each([
  [{ RECOLLECT_CACHE: "here", XDG_CACHE_HOME: "/xdg" }, "linux", resolve("here")],
  [{ XDG_CACHE_HOME: "/xdg" }, "linux", join("/xdg", "recollect")],
  [{}, "linux", join(homedir(), ".cache", "recollect")],
  [{}, "darwin", join(homedir(), "Library", "Caches", "recollect")],
  [{ LOCALAPPDATA: "/local" }, "win32", join("/local", "recollect", "Cache")],
])("the cache for %o on %s", (env, platform, folder) => {
  expect(cacheFolder(env, platform)).toBe(folder);
});

test("threads take half the cores, up to four, unless RECOLLECT_THREADS says otherwise", () => {
  expect([1, 2, 4, 64].map((cores) => threadCount({}, cores))).toEqual([1, 1, 2, 4]);
  expect(threadCount({ RECOLLECT_THREADS: "8" }, 2)).toBe(8);
  for (const bad of ["0", "1.5", "many"]) {
    expect(() => threadCount({ RECOLLECT_THREADS: bad })).toThrow("RECOLLECT_THREADS: expected a whole number");
  }
});
