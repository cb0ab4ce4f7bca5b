import { expect, it } from "vitest";
import { answer, verifyProof } from "../../../index.js";
import { told } from "../../../test/support/told.js";

const now = "2026-06-01T12:00:00Z";
const memory = await told([
  "Ilse: I bought a tent for £340.",
  "Ilse: The stove cost me £85.",
  "Ilse: The lamp was 30 euros.",
  "Ilse: I am 1.68 m tall.",
  "Omar: I'm 182 cm tall.",
  "Ilse: I love olives.",
  "Omar: I hate olives.",
  "Ilse: I live in Graz.",
  "Omar: I live in Graz, by the river.",
  "Ilse: My sister is called Runa.",
  "Ilse: Runa was born on 3 May 1990.",
  "Ilse: My cousin Jonas was born in 1985.",
]);

it.each([
  ["Which was cheaper, the tent or the stove?", "the stove (£85 against £340)"],
  ["Did the stove cost more than the tent?", "No (£85 against £340)"],
  ["Who is taller, Ilse or Omar?", "Omar (182 cm"],
  ["Who is younger, Ilse's sister or Jonas?", "Ilse's sister (3 May 1990 against 1985)"],
  ["Do Ilse and Omar both like olives?", "No: I hate olives."],
  ["Do Ilse and Omar live in the same city?", "Yes (Graz)"],
])("works out %s", async (question, text) => {
  expect((await answer(question, memory, { now })).text.slice(0, text.length)).toBe(text);
});

it.each(["Which was cheaper, the stove or the lamp?", "Which was cheaper, the tent or the canoe?"])(
  "names no winner without two figures on one scale: %s",
  async (question) => {
    const { status, text } = await answer(question, memory, { now });
    expect(status).not.toBe("answered");
    expect(text).not.toContain("against");
  },
);

it("gives goal-mem a subgoal for each side, and a proof that holds", async () => {
  const { proof } = await answer("Which was cheaper, the tent or the stove?", memory, { now, controller: "goal-mem" });
  expect(proof.steps.map(({ statement }) => statement)).toEqual([
    "How much was the tent? £340",
    "How much was the stove? £85",
  ]);
  expect(await verifyProof(proof, memory)).toEqual({ valid: true, problems: [] });
});

it("has auto search for a side that the first search left out", async () => {
  const isHidden = (query, { text }) => query.includes("cheaper") && text.includes("stove");
  const backend = {
    search: async (query, options) =>
      (await memory.search(query, options)).filter((record) => !isHidden(query, record)),
  };
  const result = await answer("Which was cheaper, the tent or the stove?", backend, { now });
  expect(result).toMatchObject({ controller: "goal-mem", text: "the stove (£85 against £340)" });
});
