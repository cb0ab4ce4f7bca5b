import { expect, it } from "vitest";
import { arithmeticIn } from "./arithmetic.js";
import { restatedValue } from "./frames.js";
import { asQuestion } from "./rephrase.js";
import { amountIn } from "./values.js";

it.each([
  ["whats my locker code", "What is my locker code?"],
  ["locker code", "What is my locker code?"],
  ["Ilse's birthday", "What is Ilse's birthday?"],
  ["Can you remind me where i parked, please?", "Where I parked?"],
  ["Tell me the user's shoe size.", "What is my shoe size?"],
  ["Where does the user work?", "Where do I work?"],
  ["What is the user limit?", "What is the user limit?"],
  ["I moved. Where do I live?", "I moved. Where do I live?"],
])("puts %j as %j", (given, question) => {
  expect(asQuestion(given, { personal: true })).toBe(question);
});

it.each([
  ["How much did the tent and the stove cost altogether?", { operation: "sum", operands: ["tent", "stove"] }],
  ["What did I spend on books in total?", { operation: "sum", operands: [] }],
  ["How much more was the tent than the stove?", { operation: "difference", operands: ["tent", "stove"] }],
  ["By how much did my rent go up?", { operation: "change", operands: ["rent"] }],
  ["How much was the tent?", undefined],
])("reads the arithmetic in %j", (question, arithmetic) => {
  expect(arithmeticIn(question)).toEqual(arithmetic);
});

it.each([
  ["£1,250.50 a month", { value: 1250.5, prefix: "£", unit: "" }],
  ["about 40k euros", { value: 40_000, prefix: "", unit: " euros" }],
  ["12,5 km", undefined],
  ["at 9:30", undefined],
])("reads the amount in %j", (text, amount) => {
  expect(amountIn(text)).toEqual(amount);
});

it.each([
  ["The safe is in the cellar.", "the cellar", "The safe is in the old attic.", "the old attic"],
  ["Ilse teaches at the University of Graz.", "Graz", "Ilse teaches at the University of Linz.", "Linz"],
  ["Ilse teaches in Graz.", "Graz", "Otto teaches in Linz.", undefined],
  ["Ilse teaches in Graz.", "Graz", "Ilse teaches in Graz!", undefined],
])("finds what takes the place of a value in %j", (earlier, value, later, restated) => {
  expect(restatedValue(earlier, value, later)).toBe(restated);
});
