import { END, MemorySaver, START, StateGraph } from "@langchain/langgraph";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { verbatimFacts } from "../../controllers/scaffold/compress.js";
import { foldAbove } from "../../controllers/scaffold/context.js";
import { nodesOf, searchGraph } from "../../controllers/scaffold/graph.js";
import { estimateTokens } from "../../core/usage.js";
import { begin, Context, Question, ScaffoldState, scaffold, step } from "../../graphs/index.js";
import { renderSections } from "../../models/chat/sections.js";
import { replying, serving } from "../../test/support/chat-judgment.js";

const question = "What is the code of the boathouse?";
const padding = "The weather stayed mild and nothing much happened. ".repeat(4);
const records = Array.from({ length: 12 }, (_, n) => ({
  id: `r${n}`,
  kind: "turn",
  sources: [`r${n}`],
  text: n === 0 ? `The boathouse code is 48,213.7 as of now. ${padding}` : `Walk ${n} was long. ${padding}`,
}));

/** A loop that reads one record a round and folds, and recalls at the end. With a chat model, it thinks in each round. */
function loop(options, model = "local", { count = records.length, query = question } = {}) {
  const { fold, recall, workingContext } = scaffold({ embeddings: false, growth: 0, ...options });
  const think = {
    name: "think",
    prompt: "Think of what to read next.",
    input: z.any(),
    output: z.object({ thought: z.string() }),
    local: () => ({ thought: "Read on." }),
  };
  const read = step(async (state, run) => {
    const { thought } = await run.judge(think, { ...workingContext(state), question: state.question });
    const record = records[state.evidence.length];
    const rounds = [...state.rounds, { thought, records: [record.id] }];
    return { rounds, query, evidence: [...state.evidence, record], note: thought };
  });
  return new StateGraph({ state: ScaffoldState, input: Question, context: Context })
    .addNode("begin", begin("loop", ScaffoldState))
    .addNode("read", read)
    .addNode("fold", fold)
    .addNode("recall", recall)
    .addEdge(START, "begin")
    .addEdge("begin", "read")
    .addEdge("read", "fold")
    .addConditionalEdges("fold", ({ evidence, stopReason }) =>
      evidence.length < count && !stopReason ? "read" : "recall",
    )
    .addEdge("recall", END)
    .compile({ checkpointer: new MemorySaver() })
    .invoke(
      { question },
      { context: { backend: { search: async () => [] }, model }, configurable: { thread_id: "1" }, recursionLimit: 50 },
    );
}

const folds = ({ trace }) => trace.filter(({ node }) => node === "fold").map(({ detail }) => detail);
const compressing = (snapshot) =>
  serving(({ name }) =>
    name === "think" ? { thought: "Read on." } : { summary: "", open: [], facts: [], ...snapshot },
  );

describe("fold", () => {
  it("rises from 10,240 to 13,312 after three folds, and never past the ceiling", () => {
    const limits = [0, 1, 2, 3, 4, 5, 6, 99].map((k) =>
      foldAbove(k, { threshold: 10_240, growth: 3_072, ceiling: 16_000 }),
    );
    expect(limits).toEqual([10_240, 10_240, 10_240, 13_312, 13_312, 13_312, 16_000, 16_000]);
  });

  it("starts at the paper's threshold, or at what a chat model's prompt can hold", async () => {
    expect(folds(await loop({}, "local", { count: 1 }))).toMatchObject([{ limit: 10_240, folded: 0 }]);
    const { model } = await replying({ thought: "Read on." });
    expect(folds(await loop({}, model, { count: 1 }))[0].limit).toBe(5_100);
  });

  it("happens just when the context passes the threshold, which rises with the folds", async () => {
    const { model, requests } = await compressing({});
    await loop({ threshold: 250, growth: 40 }, model);
    // Sizes are taken from the prompts that were sent, and not from what the fold says of itself.
    const size = (sections) => estimateTokens(renderSections(sections));
    let made = 0;
    for (const [place, { name, sections }] of requests.entries()) {
      const limit = 250 + 40 * Math.floor(made / 3);
      const next = requests[place + 1]?.sections;
      if (name === "think") expect(sections.rounds?.length > 2 ? size(sections) : 0).toBeLessThanOrEqual(limit);
      else if (next) expect(size({ ...sections, rounds: [...sections.rounds, ...next.rounds] })).toBeGreaterThan(limit);
      made += Number(name !== "think");
    }
    expect(made).toBeGreaterThan(3);
    expect(requests.some(({ name, sections }) => name === "think" && sections.rounds?.length > 2)).toBe(true);
  });

  it("leaves the instructions, the question and the last two rounds as they were", async () => {
    const { model, requests } = await compressing({ summary: "Nothing yet.", open: ["The code."] });
    await loop({ threshold: 300, instructions: "Keep every code." }, model);
    const first = requests.findIndex(({ name }) => name === "compress_rounds");
    const [before, compress, after] = requests.slice(first - 1);

    expect(after.request.messages[0]).toEqual(before.request.messages[0]);
    expect(after.sections).toMatchObject({ question, snapshot: { summary: "Nothing yet.", open: ["The code."] } });
    expect(after.sections.rounds).toHaveLength(2);
    expect([...compress.sections.rounds, after.sections.rounds[0]]).toEqual(before.sections.rounds);
    expect(compress.request.messages[0].content).toContain("Keep every code.");
  });

  it("drops what a snapshot invents, and says so", async () => {
    const facts = ["The code is 48213.7.", "The code is 99."].map((text) => ({
      text,
      entities: [],
      sources: ["r0", "x"],
    }));
    const { model } = await compressing({ summary: "A code was found. It is 77.", facts });
    const { snapshots, warnings } = await loop({ threshold: 1, keep: 0 }, model, { count: 1 });
    expect(snapshots).toEqual([{ summary: "A code was found.", open: [], facts: [{ ...facts[0], sources: ["r0"] }] }]);
    expect(warnings).toEqual([{ code: "SNAPSHOT_UNSUPPORTED", message: expect.stringContaining("99, 77") }]);
  });

  it("loses no round when the model cannot write a snapshot", async () => {
    const { model } = await serving(({ name }) => (name === "think" ? { thought: "Read on." } : "No."));
    const state = await loop({ threshold: 1, keep: 0 }, model);
    expect(state).toMatchObject({ stopReason: "invalid_reply", rounds: [{ records: ["r0"] }], snapshots: [] });
  });
});

describe("recall", () => {
  it.each(["no key", "a model that keeps nothing"])("finds a number folded long ago, with %s", async (who) => {
    const model = who === "no key" ? "local" : (await compressing({})).model;
    const { snapshots, rounds, evidence } = await loop({ threshold: 250 }, model);
    expect(snapshots.length).toBeGreaterThan(3);
    expect(rounds.at(-1).observation).toContain("The boathouse code is 48,213.7 as of now. [r0]");
    expect([rounds.at(-1).records[0], evidence[0].id]).toEqual(["r0", "r0"]);
  });

  it("matches by meaning, unless embeddings are off", async () => {
    const recalled = async (embeddings) =>
      (await loop({ threshold: 1, embeddings }, "local", { count: 4, query: "boat shed passcode" })).rounds.at(-1)
        .records;
    expect(await recalled(true)).toContain("r0");
    expect(await recalled(false)).toEqual([]);
  });

  it("finds a reply through the question before it, and never stores what it recalled", () => {
    const turns = ["Is the piano tuned?", "Since Friday.", "Lunch?"].map((text, sequence) => ({
      id: `t${sequence}`,
      session: "s",
      sequence,
      text,
    }));
    const rounds = [{ records: ["t0", "t1", "t2"] }, { observation: "The piano is old.", recalled: true }];
    const nodes = nodesOf({ summary: "", open: [], facts: verbatimFacts(rounds, turns.toReversed()) });
    const found = searchGraph(nodes, "piano", { k: 8, similarity: 0.4 });
    expect(found.map(({ text }) => text)).toEqual(turns.map(({ text }) => text));
  });

  it("returns linked facts that share no word with the query, nearest first", () => {
    const fact = (id, text, ...entities) => ({ text, entities, sources: [id] });
    const nodes = [
      [fact("far", "Bergen is rainy.", "Bergen"), fact("apart", "Osk sells books.", "Osk")],
      [fact("next", "Imke lives in Bergen.", "Imke", "Bergen"), fact("near", "Gustav married Imke.", "Gustav", "Imke")],
      [fact("match", "Gustav bought the piano.", "Gustav", "the piano")],
    ].flatMap((facts) => nodesOf({ summary: "", open: [], facts }));
    const found = (k) =>
      searchGraph(nodes, "Who has the piano?", { k, similarity: 0.4 }).flatMap(({ sources }) => sources);
    expect(found(8)).toEqual(["match", "near", "next", "far"]);
    expect(found(1)).toEqual(["match", "near"]);
  });
});
