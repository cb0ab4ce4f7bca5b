import { expect, it } from "vitest";
import { answer, chatReasoner, inMemory } from "../index.js";
import { serving } from "../test/support/chat-judgment.js";
import { bundleOf, crateMemory, weighing, weightsIn } from "../test/support/crates.js";

const memory = await crateMemory();
const PROMPT_TOKENS = 4_500;

/** Searches for one crate a round, and knows only what each prompt shows. Its snapshots keep nothing. */
async function researcher(names, lastMove = { action: "answer", query: null }) {
  const moves = [...names.map((name) => ({ action: "search", query: `${name} weighs` })), lastMove];
  const { model, requests } = await serving(({ name, sections: { rounds, records } }) => {
    if (name === "compress_rounds") return { summary: "Some crates were looked at.", open: [], facts: [] };
    const found = names.flatMap((crate) => weighing(crate, records ?? rounds.at(-1).records) ?? []);
    if (name === "compose_answer") return { citations: found, answer: weightsIn(found), gaps: [], calculation: null };
    const move = moves.shift() ?? { action: "answer", query: null };
    return { relevant: [...found.map(({ id }) => id), "invented"], thought: "", ...move };
  });
  return { requests, options: { controller: "scaffold", model: chatReasoner(model, { promptTokens: PROMPT_TOKENS }) } };
}

it("answers a bundle from records that were folded away, and no prompt outgrows the budget", async () => {
  const { names, question, expected } = bundleOf(12);
  const { requests, options } = await researcher(names);
  expect(await answer(question, memory, options)).toMatchObject({ status: "answered", text: expected });
  expect(requests.findLast(({ name }) => name === "choose_move").text).not.toContain("alder crate weighs");
  expect(Math.max(...requests.map(({ text }) => text.length / 4))).toBeLessThan(PROMPT_TOKENS);
});

it("recalls a figure that no snapshot kept, without asking the backend", async () => {
  const { names, question } = bundleOf(8);
  const { requests, options } = await researcher(names, { action: "recall", query: "alder weighs" });
  const { trace } = await answer(question, memory, options);
  const [before, after] = requests.filter(({ name }) => name === "choose_move").slice(-2);
  expect([before.text.includes("307 kilos"), after.text.includes("307 kilos")]).toEqual([false, true]);
  expect(trace.find(({ node }) => node === "recall").usage.searches).toBe(0);
});

it.each([1, 3, 6])("keeps a call for the answer out of a budget of %i", async (modelCalls) => {
  const { names, question } = bundleOf(12);
  const { options } = await researcher(names);
  expect((await answer(question, memory, { ...options, budget: { modelCalls } })).text).toContain("kilos");
});

it("answers when the model keeps making one search", async () => {
  const { options } = await researcher(Array(20).fill("alder"));
  const { trace } = await answer("What does the alder crate weigh?", memory, options);
  expect(trace.filter(({ node }) => node === "search")).toHaveLength(3);
});

it("answers each part with no key, and names the one that memory does not hold", async () => {
  const small = inMemory({ embeddings: false });
  await small.add([
    { speaker: "Noor", text: "I bought a folding bicycle today." },
    { speaker: "Jun", text: "I made leek soup for the neighbours." },
  ]);
  const question = "What did Noor buy, what did Jun make, and which university did Noor attend?";
  expect(await answer(question, small, { controller: "scaffold" })).toMatchObject({
    text: expect.stringMatching(/folding bicycle.*; .*leek soup/),
    gaps: ["Which university did Noor attend?"],
  });
});
