import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { chatServer, hang } from "../../test/support/chat-server.js";
import { history, questions } from "../../test/support/eval-data.js";
import { scratchFolder } from "../../test/support/file-server.js";
import { run } from "../run.js";
import { terminalOf } from "../terminal.js";

let folder: string;
let data: string[];

async function file(name, content) {
  await writeFile(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  return join(folder, name);
}

beforeEach(async () => {
  folder = await scratchFolder();
  vi.stubEnv("RECOLLECT_CACHE", folder);
  data = [await file("history.json", history), "--questions", await file("questions.json", questions)];
});
afterEach(() => vi.unstubAllEnvs());

async function recollectEval(...argv) {
  const [stdin, stdout, stderr] = [0, 1, 2].map(() => new PassThrough({ encoding: "utf8", highWaterMark: 1e7 }));
  const context = { terminal: terminalOf({ stdin, stdout, stderr, env: {} }), signal: new AbortController().signal };
  const code = await run({ eval: ["Evaluate", () => import("./eval.js")] }, ["eval", ...argv], context);
  return { code, out: stdout.read() ?? "", err: stderr.read() ?? "" };
}

async function serve(script = () => undefined) {
  const server = await chatServer((call) => script(call) ?? { answer: null, citations: [], gaps: [] });
  onTestFinished(() => server.close());
  vi.stubEnv("OPENAI_BASE_URL", server.url);
  vi.stubEnv("OPENAI_API_KEY", "test-key");
  return server;
}

test("prints tables and writes both files, for a user's own modules too", async () => {
  await serve();
  const backend = await file("all.mjs", "export const open = ({ turns }) => ({ search: async () => turns });");
  const [out, html] = [join(folder, "r.json"), join(folder, "r.html")];
  const cells = ["--controller", "./graphs/direct.ts", "--backend", `lexical,${backend}`, "--baseline", "bm25"];
  const result = await recollectEval(...data, ...cells, "--model", "m", "--out", out, "--html", html);
  expect(result.code).toBe(0);
  expect(result.out).toMatch(/All questions +R@5 +R@10.*\nbm25 +66\.7 ±.*\n.*\ndirect on all +100\.0 ±0\.0/);
  expect(result.out).toMatch(/Answer quality +Answered +Gold cited +Ans. unanswerable\nbm25 +0\.0 ±/);
  expect(result.out).toMatch(/Against bm25.*\n.*\ndirect on all +\+33\.3 ±/);
  expect(JSON.parse(await readFile(out, "utf8")).settings).toMatchObject({ backends: ["lexical", "all"], model: "m" });
  expect(await readFile(html, "utf8")).toContain("How many hens");
});

test("failed runs are reported after the tables, with control characters spelled out", async () => {
  const backend = await file(
    "down.mjs",
    'export default { name: "\\x1b[2J", open() { throw new Error("\\x07No."); } };',
  );
  const { code, out, err } = await recollectEval(...data, "--backend", backend, "--baseline", "none");
  expect(code).toBe(1);
  expect(out).toMatch(/Failed\nauto on \\u001b\[2J .*100\.0 ±0\.0\n/);
  expect(err).toContain("4 of 4 runs failed, and scored 0. auto on \\u001b[2J: Ingestion failed: \\u0007No.");
});

test("resumes after a kill, without repeating a model call that was answered", async () => {
  const flags = "--controller direct --backend lexical --baseline transcript --model m --concurrency 1".split(" ");
  const { requests } = await serve(() => {
    if (requests.length !== 4) return undefined;
    child.kill("SIGKILL");
    return hang;
  });
  const env = { ...process.env, TMPDIR: folder };
  const child = spawn(process.execPath, ["--import", "tsx", "cli/main.ts", "eval", ...data, ...flags], { env });
  expect(await once(child, "exit")).toEqual([null, "SIGKILL"]);
  const { out, err } = await recollectEval(...data, ...flags, "--json");
  expect(err).toContain("Kept 3 runs");
  const runs = JSON.parse(out).cells.flatMap((cell) => cell.runs);
  expect(runs).toHaveLength(8);
  expect(requests).toHaveLength(runs.reduce((calls, { cost }) => calls + cost.modelCalls, 0) + 1);
});

test("says how to run a TypeScript module that Node cannot load", async () => {
  // The test runner loads TypeScript itself, so the module throws what Node would.
  const refusing = (code) => `throw Object.assign(new Error("Refused"), { code: "${code}" });`;
  const errorOf = async (code) =>
    (await recollectEval("sample", "--controller", await file(`${code}.mts`, refusing(code)))).err;
  expect(await errorOf("ERR_UNKNOWN_FILE_EXTENSION")).toContain("npx tsx");
  expect(await errorOf("ENOENT")).toContain("ENOENT.mts: Refused");
});

test.each([
  [[], "needs one data set"],
  [["sample", "--sample", "ten"], '--sample cannot be "ten"'],
  [["sample", "--html", "no/such/folder/r.html"], "Cannot write no/such/folder/r.html"],
  [["data.json", "--out", "./data.json"], "would be overwritten"],
  [["sample", "--backend", "./missing.js"], "Could not load ./missing.js"],
  [["sample", "--backend", "redis"], '"redis" is not one of memory'],
])("refuses %j before any work", async (argv, message) => {
  const { code, out, err } = await recollectEval(...argv);
  expect([code > 0, out]).toEqual([true, ""]);
  expect(err).toContain(message);
});
