import { existsSync } from "node:fs";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { Meter } from "../core/usage.js";
import { graph } from "../graphs/direct.js";
import { chatServer, completion } from "../test/support/chat-server.js";
import { HashEmbeddings } from "../test/support/embeddings.js";
import { history, questions } from "../test/support/eval-data.js";
import { savedMemora } from "../test/support/eval-files.js";
import { scratchFolder } from "../test/support/file-server.js";
import { filesIn } from "../test/support/folders.js";
import { script as kemem } from "../test/support/methods/kemem.js";
import { script as memoryStack } from "../test/support/methods/memory-stack.js";
import { scripted } from "../test/support/methods/scripted.js";
import { evaluate } from "./index.js";
import { plainBm25 } from "./plain-search.js";

let cache: string;
beforeEach(async () => {
  cache = await scratchFolder();
  vi.stubEnv("RECOLLECT_CACHE", cache);
});
afterEach(() => vi.unstubAllEnvs());

const run = (options) =>
  evaluate({
    data: { history, questions },
    embeddings: new HashEmbeddings(),
    controllers: [],
    baselines: [],
    ...options,
  });
const values = ({ rows }) =>
  Object.fromEntries(Object.entries(rows[0].figures).map(([name, { value }]) => [name, value]));

async function serve(script) {
  const server = await chatServer(script);
  onTestFinished(() => server.close());
  return server;
}

const REPLIES = { hens: "four", boat: "blue" };
const plainReply = ({ sections }) => ({
  answer: Object.entries(REPLIES).find(([word]) => sections.question.includes(word))?.[1] ?? null,
});
const cannotSay = { answer: null, citations: [], gaps: [], calculation: null };

test("the keyless baselines answer with their best turn", async () => {
  const evaluation = await run({ baselines: ["bm25", "vector"] });
  const [bm25, vector] = evaluation.cells;
  expect(bm25.runs[0].result).toMatchObject({ text: "I keep four hens.", evidence: [{ id: "a" }] });
  expect(values(bm25)).toMatchObject({ recall10: 2 / 3, rightUnknown: 1, wrongUnknown: 1 / 3, modelCalls: 0 });
  expect(values(bm25).f1).toBeCloseTo((0.4 + 0.4 + 0) / 3);
  expect(values(bm25)).not.toHaveProperty("accuracy");
  expect(vector.runs[1].result.text).toBe("My boat is red.");
  expect(vector.rows[0].figures.recall10.difference.value).toBeCloseTo(1 / 3);
  expect(bm25.rows.map(({ name }) => name)).toEqual(["all", "fact", "hard", "unanswerable"]);
  expect(evaluation.data.hash).toMatch(/^[0-9a-f]{64}$/);
  expect(JSON.parse(JSON.stringify(evaluation))).toEqual(evaluation);
});

test("the context baseline gives a chat model the block alone, and says how much gold it holds", async () => {
  const server = await chatServer(() => ({ answer: "red" }));
  onTestFinished(server.close);
  const [cell] = (await run({ baselines: ["context"], model: server.model })).cells;
  expect(server.requests).toHaveLength(questions.length);
  expect(server.requests.map(({ text }) => text).join()).toContain("My boat is red.");
  expect(cell.runs[1].scores).toMatchObject({ heldWhole: 1, heldSentence: 1, modelCalls: 1 });
});

test.each(["bm25", "vector"])("the %s baseline knows who spoke", async (baseline) => {
  const turns = ["Ida", "Bo", "Cy"].map((speaker) => ({ id: speaker, speaker, text: "Swimming tomorrow." }));
  const data = { history: turns, questions: [{ question: "Bo swimming?", evidence: ["Bo"] }] };
  const { cells } = await run({ data, baselines: [baseline] });
  expect(cells[0].runs[0].result.evidence[0].id).toBe("Bo");
});

test("a judge of its own grades the answers, and its calls are not the cell's", async () => {
  const usage = { prompt_tokens: 100, completion_tokens: 7 };
  const model = await serve((call) => completion(plainReply(call), { usage }));
  const judge = await serve(({ sections }) => ({ reason: "So.", correct: sections.answer === sections.reference }));
  const { cells } = await run({ baselines: ["transcript"], model: model.model, judge: judge.model });
  expect(values(cells[0])).toMatchObject({ accuracy: 1 / 3, modelCalls: 1, inputTokens: 100, outputTokens: 7 });
  expect(values(cells[0])).not.toHaveProperty("recall10");
  expect(model.requests.map(({ sections }) => sections.lines.length)).toEqual([3, 3, 3, 3]);
  expect(judge.requests.map(({ sections }) => sections.answer).sort()).toEqual(["blue", "four"]);
});

test("the judge tells wrong from incomplete, in a schema that strict mode takes", async () => {
  const judge = await serve(({ sections }) => ({
    reason: "So.",
    correct: false,
    incomplete: sections.reference === "red",
  }));
  const { cells } = await run({ baselines: ["bm25"], judge: judge.model });
  expect(values(cells[0])).toMatchObject({ accuracy: 0, wrongAnswered: 0.5, incomplete: 0.5, answered: 2 / 3 });
  expect(JSON.stringify(judge.requests[0])).toContain('"strict":true');
});

test.each([
  [[true, false], true, { accuracy: 1, rubric: 1, wrongAnswered: 0 }],
  [[true, false], false, { accuracy: 1, rubric: 1, wrongAnswered: 0 }],
  [[false, false], true, { accuracy: 0, rubric: 0.5, wrongAnswered: 0, incomplete: 1 }],
  [[false, false], false, { accuracy: 0, rubric: 0.5, wrongAnswered: 1 }],
  [[true, true], true, { accuracy: 0, rubric: 0.5, wrongAnswered: 1 }],
])("a rubric of one wanted and one withdrawn item, judged %j and sound: %s", async (checks, sound, expected) => {
  const judge = await serve(() => ({ reason: "So.", checks, sound }));
  const { cells } = await run({ data: await savedMemora(), baselines: ["bm25"], judge: judge.model });
  expect(values(cells[0])).toMatchObject({ ...expected, exact: 1 });
});

test("an answer that the judge fails on is left out of accuracy, with a warning", async () => {
  const judge = await serve(({ sections }) => (sections.reference === "red" ? 500 : { reason: "So.", correct: true }));
  const { cells, warnings } = await run({ baselines: ["bm25"], judge: judge.model });
  expect(cells[0].rows[0].figures.accuracy).toMatchObject({ value: 0.5, n: 2 });
  expect(warnings).toEqual([expect.stringContaining("leaves out 1 answer")]);
});

test("each backend ingests once, sees no label, and has its model calls counted where it makes them", async () => {
  const note = { name: "note", input: z.string(), output: z.object({}), prompt: "Note this." };
  const { model, requests } = await serve(({ name }) => (name === "note" ? {} : cannotSay));
  const close = vi.fn();
  const open = vi.fn(async ({ turns, model }) => {
    const meter = new Meter();
    await Promise.all(turns.map(({ text }) => model.judge(note, text, meter)));
    const search = async (query) =>
      (await model.judge(note, query, meter)) && [{ id: "f", text: "Pets.", sources: ["c", "a"] }];
    return { search, close };
  });
  const secret = questions.map((question) => ({
    ...question,
    id: `LABEL${question.id}`,
    type: "LABEL",
    answer: "LABEL",
  }));
  const { cells } = await run({
    data: { history, questions: secret },
    controllers: ["direct", { name: "mine", controller: graph }],
    backends: [{ name: "notes", open }, "memory", "lance"],
    model,
  });
  expect(cells.map(({ name }) => name).slice(2, 4)).toEqual(["direct on lance", "mine on notes"]);
  expect([open.mock.calls.length, close.mock.calls.length]).toEqual([1, 1]);
  expect(existsSync(open.mock.calls[0][0].folder)).toBe(false);
  expect(cells.map(({ ingestion }) => ingestion.modelCalls)).toEqual([3, 0, 0, 3, 0, 0]);
  expect(cells.map((cell) => values(cell).modelCalls)).toEqual([2, 1, 1, 2, 1, 1]);
  expect(values(cells[0]).recall5).toBe(2 / 3);
  expect(cells[0].runs[0].result.evidence).toMatchObject([{ id: "f", text: "Pets." }]);
  expect(JSON.stringify([open.mock.calls[0][0].turns, requests])).not.toContain("LABEL");
});

test("a memory method is a backend by name, whose derived records count as their turns", async () => {
  const model = scripted(kemem, { compose_answer: () => cannotSay });
  const { cells } = await run({ controllers: ["direct"], backends: ["kemem"], model });
  const [{ ingestion, runs }] = cells;
  const answering = model.callsTo("compose_answer").length;
  expect([ingestion.modelCalls > 0, answering]).toEqual([true, questions.length]);
  expect(runs.reduce((sum, { cost }) => sum + cost.modelCalls, ingestion.modelCalls)).toBe(model.calls.length);
  expect(runs[0].result.evidence).toContainEqual(expect.objectContaining({ kind: "fact", sources: ["a"] }));
  expect(values(cells[0]).recall10).toBe(1);
});

test("one method stands twice with different options, and a search's model calls are the question's", async () => {
  const model = scripted(memoryStack, {
    compose_answer: () => cannotSay,
    score_facts: ({ facts }) => ({ scores: facts.map(({ n }) => ({ n, score: 1 })) }),
  });
  const { cells } = await run({ controllers: ["direct"], backends: ["memoryStack", "memoryStack:rerank"], model });
  expect(cells.map(({ name }) => name)).toEqual(["direct on memoryStack", "direct on memoryStack:rerank"]);
  expect(cells[1].ingestion.modelCalls).toBe(cells[0].ingestion.modelCalls);
  const [plain, guided] = cells.map(({ runs }) => runs.map(({ cost }) => cost.modelCalls));
  expect(plain).toEqual(questions.map(() => 1));
  expect(Math.max(...guided)).toBeGreaterThan(1);
  const total = [...plain, ...guided].reduce((sum, calls) => sum + calls, 2 * cells[0].ingestion.modelCalls);
  expect(total).toBe(model.calls.length);
});

test("a method's wrong option is refused before any work", async () => {
  const model = scripted();
  await expect(run({ controllers: ["direct"], backends: ["kemem", "pisa:guided=2"], model })).rejects.toThrow(
    'pisa options, "guided"',
  );
  expect(model.calls).toEqual([]);
});

test("a failed question or ingestion scores 0, and the rest go on", async () => {
  const { model } = await serve(() => cannotSay);
  const flaky = (given) => ({
    search: (query, options) =>
      /boat|car/.test(query) ? Promise.reject(new Error("Timed out.")) : plainBm25(given).search(query, options),
  });
  const backends = [
    { name: "flaky", open: flaky },
    { name: "down", open: () => Promise.reject(new Error("No room.")) },
  ];
  const { cells } = await run({ controllers: ["direct"], backends, model });
  expect(values(cells[0])).toMatchObject({ failed: 0.5, recall10: 1 / 3, rightUnknown: 0 });
  expect(cells[0].runs[1].error).toContain("Timed out.");
  expect(values(cells[1])).toMatchObject({ failed: 1, recall10: 0, f1: 0 });
  expect(cells[1].runs[0].error).toBe("Ingestion failed: No room.");
});

test("a store whose embedder is down fails, rather than pass for hybrid search", async () => {
  const embeddings = { model: "down", embedDocuments: () => Promise.reject(new Error("Offline.")) };
  const { cells } = await run({ controllers: ["direct"], embeddings });
  expect(cells[0].runs[0].error).toMatch(/^Ingestion failed.*Offline/);
});

test("a refused key stops the evaluation at once", async () => {
  const { model, requests } = await serve(() => 401);
  await expect(run({ controllers: ["direct"], model, concurrency: 1 })).rejects.toMatchObject({ code: "MODEL_AUTH" });
  expect(requests).toHaveLength(1);
});

test("keeps as many requests open as it is told to", async () => {
  const many = Array.from({ length: 60 }, (_, index) => ({ question: `Hens ${index}?`, answer: "four" }));
  const waiting = [];
  let most = 0;
  const { model } = await serve(
    () =>
      new Promise((resolve) => {
        most = Math.max(most, waiting.push(resolve));
        if (waiting.length === 30) setTimeout(() => waiting.splice(0).map((reply) => reply({ answer: "four" })), 50);
      }),
  );
  await run({ data: { history, questions: many }, baselines: ["bm25"], model, concurrency: 30 });
  expect(most).toBe(30);
});

test.each([
  [{}, 2, 4],
  [{ fresh: true }, 0, 4],
  [{ seed: 1 }, 0, 4],
  [{ cache: false }, 0, 6],
])("after an interruption, %j keeps %i runs and makes %i model calls in all", async (change, kept, calls) => {
  const { model, requests } = await serve(plainReply);
  const options = { baselines: ["transcript"], model, concurrency: 1 };
  const stop = new AbortController();
  const interrupted = run({ ...options, signal: stop.signal, onProgress: ({ done }) => done === 2 && stop.abort() });
  await expect(interrupted).rejects.toMatchObject({ name: "AbortError" });
  const onProgress = vi.fn();
  const { cells } = await run({ ...options, ...change, onProgress });
  expect(onProgress).toHaveBeenLastCalledWith({ total: 4, done: 4, failed: 0, resumed: kept });
  expect(requests).toHaveLength(calls);
  expect(values(cells[0])).toMatchObject({ f1: 1 / 3, modelCalls: 1 });
});

test("a finished evaluation is run anew, and a nameless model's replies do not outlive it", async () => {
  const saying = (answer) => ({ invoke: async () => JSON.stringify({ answer }) });
  await run({ baselines: ["bm25"], model: saying("four") });
  expect(filesIn(cache)).toEqual([]);
  const { cells } = await run({ baselines: ["bm25"], model: saying("five") });
  expect(cells[0].runs[0].result.text).toBe("five");
});

test.each([
  [{ controllers: ["memr"] }, '"memr" is not one of auto'],
  [{ backends: [{ search() {} }] }, "or { name, open }"],
  [{ controllers: ["direct", "direct"] }, 'Two cells are called "direct on memory"'],
  [{ baselines: ["transcript"] }, "The transcript baseline needs a chat model"],
  [{ baselines: ["bm25"], judge: "local" }, "The judge needs a chat model"],
  [{ controllers: [graph], backends: ["kemem"] }, "chat model"],
  [{ sample: 0 }, '"sample": must be at least 1'],
  [{}, "nothing to evaluate"],
])("refuses %j", async (options, message) => {
  await expect(run(options)).rejects.toThrow(message);
});
