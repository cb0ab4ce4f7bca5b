import { expect, it } from "vitest";
import { estimateTokens } from "../../core/usage.js";
import { excerpt, fitRecords } from "./prompt-budget.js";

const filler = "Nothing much went on that afternoon. ".repeat(200);

it("keeps the sentences that bear on the query", () => {
  const short = excerpt(`${filler}The gate code is 4471. ${filler}`, "What is the gate code?", 40);
  expect(short).toContain("The gate code is 4471.");
  expect(estimateTokens(short)).toBeLessThan(45);
});

it("cuts around the match when a text has no sentences", () => {
  const short = excerpt(`${"and so on ".repeat(2000)}gate code 4471 ${"and so on ".repeat(2000)}`, "gate code", 40);
  expect(short).toContain("gate code 4471");
  expect(estimateTokens(short)).toBeLessThan(45);
});

it("leaves out the worst records when excerpts are not enough", () => {
  const records = Array.from({ length: 30 }, (_, n) => ({ id: `r${n}`, kind: "turn", text: filler, sources: [] }));
  const fitted = fitRecords(records, "afternoon", 1000);
  expect(fitted.length).toBeGreaterThan(2);
  expect(fitted.map(({ id }) => id)).toEqual(records.slice(0, fitted.length).map(({ id }) => id));
  expect(estimateTokens(fitted.map(({ text }) => text).join(""))).toBeLessThan(1000);
});
