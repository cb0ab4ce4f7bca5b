import { getEventListeners } from "node:events";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { Meter } from "../../core/usage.js";
import { judgment } from "../judgment.js";
import { loadReader, read } from "./reader.js";
import { localModels, localReasoner } from "./reasoner.js";

const models = localModels(new Meter());
const FILLER = "The weather stayed mild all week, and nothing much happened on our street. ";

const findSpan = judgment({
  name: "find_span",
  input: z.object({ question: z.string(), passage: z.string() }),
  output: z.object({ text: z.string().nullable() }),
  prompt: "Copy the part of the passage that answers the question.",
  async local({ question, passage }, models) {
    const span = (await models.read(question, [passage]))?.[0]?.[0];
    return { text: span ? passage.slice(span.start, span.end) : null };
  },
});
const answer = async (question: string, passage: string, reasoner = localReasoner()) =>
  (await reasoner.judge(findSpan, { question, passage }, new Meter())).text;

describe("the reasoner", () => {
  test("refuses bad input, bad options and a judgment with no local form", async () => {
    const judge = (what, input) => localReasoner().judge(what, input, new Meter());
    await expect(judge(findSpan, { question: 7 })).rejects.toMatchObject({ code: "INVALID_INPUT" });
    await expect(judge({ ...findSpan, local: undefined }, {})).rejects.toMatchObject({ code: "MODEL_REQUIRED" });
    expect(() => localReasoner({ reader: true })).toThrow("expected a folder or false");
  });

  test("goes without a reader when told to", async () => {
    expect(await answer("Who?", "Ana did.", localReasoner({ reader: false }))).toBeNull();
  });

  test("stops between passages when cancelled, and leaves no listener", async () => {
    await loadReader();
    const controller = new AbortController();
    const reading = localModels(new Meter({}, controller.signal)).read("Who?", Array(100).fill("Ana did."));
    setImmediate(() => setImmediate(() => controller.abort(new Error("Enough"))));
    await expect(reading).rejects.toThrow("Enough");
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
  });

  test("50 questions at once give what they give one at a time", async () => {
    const ask = (n: number) => {
      const [question, passages] = [`Who has ${n} hens?`, [`Ana has ${n} hens.`]];
      return Promise.all([models.read(question, passages), models.rerank(question, passages), models.embed(passages)]);
    };
    const together = await Promise.all(Array.from({ length: 50 }, (_, n) => ask(n)));
    for (const [n, result] of together.entries()) expect(await ask(n)).toEqual(result);
  });

  test("a passage's results do not depend on the others", async () => {
    for (const method of [models.read, models.rerank]) {
      const [alone] = await method("Who has hens?", ["Ana has hens."]);
      expect((await method("Who has hens?", [FILLER, "Ana has hens."]))[1]).toEqual(alone);
    }
  });
});

describe("the reader", () => {
  test.each([
    [
      "What did Ana buy?",
      "Guess what, Ana bought a second-hand sea kayak!",
      expect.stringMatching(/^(a )?second-hand sea kayak$/),
    ],
    ["Where did we move?", "🎉🎉 Big news 👩‍👩‍👧: we moved to São Paulo🇧🇷 in May.", "São Paulo"],
    ["Who baked the cake?", "The cake was baked by Zoe\u0308 Mu\u0308ller, of course.", "Zoe\u0308 Mu\u0308ller"],
    ["Who is the chef?", "𠮷野家很好吃。 The chef is Jean-Luc Okafor, I think.", "Jean-Luc Okafor"],
    ["What did it cost?", "It  cost\r\n\t€1,200.50 in the end [SEP].", "€1,200.50"],
  ])("quotes the source exactly: %s", async (question, passage, text) => {
    expect(await answer(question, passage)).toEqual(text);
  });

  test("gives several different spans, best first, and none where there are no words", async () => {
    const [spans, ...empty] = await models.read("What happened?", [FILLER.repeat(20), "", " \n", "?!"]);
    expect(new Set(spans.map(({ start, end }) => `${start}-${end}`)).size).toBe(14);
    expect(spans).toEqual(spans.toSorted((a, b) => b.score - a.score));
    expect(empty).toEqual([[], [], []]);
  });

  test("finds an answer deep in a very long passage, in three runs", async () => {
    const model = await loadReader();
    let runs = 0;
    const counted = { ...model, run: (inputs) => ++runs && model.run(inputs) };
    const passage = `${FILLER.repeat(9_000)}The spare key is under the blue flowerpot. ${FILLER.repeat(4_000)}`;
    const [[{ start, end }]] = await read(counted, "Where is the spare key?", [passage]);
    expect(passage.slice(start, end)).toMatch(/^(under )?(the )?blue flowerpot$/);
    expect(runs).toBe(3);
  });

  test("takes a huge question and one huge word", async () => {
    const [spans] = await models.read("why ".repeat(5_000), ["a-".repeat(100_000)]);
    expect(spans[0].end).toBeGreaterThan(spans[0].start);
  });
});

test("the reranker judges a long passage by its relevant stretch", async () => {
  const passages = [FILLER.repeat(80), `${FILLER.repeat(80)}The spare key is under the blue flowerpot.`];
  const [without, holding] = await models.rerank("Where is the spare key?", passages);
  expect(holding).toBeGreaterThan(without + 5);
});
