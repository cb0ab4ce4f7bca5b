import { expect, test } from "vitest";
import { f2, leadsWith, mean, recall, sourceTurns, statesNumber, tokenF1 } from "./metrics.js";

test("a record that covers five turns uses five of the k, and a repeated turn uses none", () => {
  const turns = sourceTurns([{ id: "a" }, { id: "fact", sources: ["a", "b", "c", "d", "e"] }, { id: "gold" }]);
  expect(turns).toEqual(["a", "b", "c", "d", "e", "gold"]);
  expect(recall(turns, ["gold", "b"], 5)).toBe(0.5);
  expect(recall(turns, ["gold", "b"], 6)).toBe(1);
});

test("questions without gold turns stay out of the average", () => {
  expect(mean([recall(["a"], []), recall(["a"], ["a"]), recall([], ["a"])])).toBe(0.5);
});

test("F2 weighs recall above precision", () => {
  expect(f2(["a", "b"], ["a"])).toBeCloseTo(5 / 6);
  expect(f2(["a"], ["a", "b"])).toBeCloseTo(5 / 9);
  expect(f2([], ["a"])).toBe(0);
});

test.each([
  ["The Kayaks!", "a kayak", 1],
  ["a yellow sea kayak", "kayak", 0.5],
  ["kayak kayak kayak", "kayak", 0.5],
  ["7 May, 2023", "May 7 2023", 1],
  ["a canoe", "a kayak", 0],
  ["", "kayak", 0],
  ["A", "a", 1],
  ["the", "A", 0],
])("token F1 of %j against %j is %d", (answer, gold, expected) => {
  expect(tokenF1(answer, gold)).toBeCloseTo(expected);
});

test.each([
  ["The Faroe Islands, since May", "Faroe Islands", true],
  ["Peru, and before that Chile", "Chile", false],
  ["Indiana", "India", false],
  ["Faroe", "Faroe Islands", false],
  ["Peru", "The", false],
])("%j leads with %j: %s", (answer, gold, expected) => {
  expect(leadsWith(answer, gold)).toBe(expected);
});

test.each([
  ["You spent $1,204.50.", 1204.5, true],
  ["1204.5", 204.5, false],
  ["12.75", 12, false],
  ["3,4 and 5", 4, true],
])("%j states %d: %s", (answer, total, expected) => {
  expect(statesNumber(answer, total)).toBe(expected);
});
