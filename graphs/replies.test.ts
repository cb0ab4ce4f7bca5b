import { expect, it } from "vitest";
import { answer, verifyProof } from "../index.js";
import { replaying } from "../test/support/recorded-runs.js";

async function replay(name, question) {
  const { memory, options, exchanges } = await replaying(name, question);
  const result = await answer(question, memory, options);
  expect(result.usage.modelCalls).toBe(exchanges.length);
  return { ...result, memory };
}

it.each([
  ["Can you summarise that?", "450 euros"],
  ["How long after adopting Miso did Ana buy her kayak?", "42 days"],
  ["What did Ana buy during Lent?", "sea kayak"],
  ["When did Tomas sprain his wrist?", "I don't know"],
  ["Did Ana adopt Miso before she bought the kayak?", "Yes: Ana adopted Miso (1 March 2025), before"],
  ["What was the chatter about on the Sunday after Easter?", "capsized twice"],
])("Memory-T1 and Chain-of-Table take a real model's replies to %s", async (question, holds) => {
  expect(await replay("time", question)).toMatchObject({ text: expect.stringContaining(holds), warnings: [] });
});

it("GOAL-MEM takes a real model's replies, and its proof holds", async () => {
  const result = await replay("reasoning", "Where did the vet who treats Ana's cat grow up?");
  expect(result).toMatchObject({ status: "answered", text: expect.stringContaining("Lagos") });
  expect(await verifyProof(result.proof, result.memory)).toEqual({ valid: true, problems: [] });
});

it("GGS takes a real model's replies", async () => {
  const result = await replay("reasoning", "What does the man who married Tomas's sister do for a living?");
  expect(result).toMatchObject({ status: "answered", text: expect.stringContaining("beekeeper") });
});

it.each([
  [
    "How much did Ana pay for her kayak, what is Tomas allergic to, and where did the vet who treats Ana's cat grow up?",
    "answered",
    /450 euros.*peanuts.*Lagos/,
  ],
  ["What car does Ana drive?", "unknown", /don't know/],
])("MemPO takes a real model's replies to %s", async (question, status, text) => {
  expect(await replay("mempo", question)).toMatchObject({ status, text: expect.stringMatching(text) });
});
