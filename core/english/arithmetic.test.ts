import { expect, test } from "vitest";
import { figureAsked } from "./arithmetic.js";

test.each([
  ["What did the groceries come to altogether?", false, "sum"],
  ["How many pages have I read?", false, "sum"],
  ["How far did I cycle last month?", true, "sum"],
  ["Am I on track with my savings?", false, "sum"],
  ["What is my average blood sugar?", false, "average"],
  ["How often do I swim?", false, "count"],
  ["How much was the kayak?", false, undefined],
  ["What is the budget of the project?", false, undefined],
  ["How many eggs do I have to buy?", false, undefined],
  ["What do you mean?", false, undefined],
])("the figure that %j asks for", (question, inPeriod, figure) => {
  expect(figureAsked(question, inPeriod)).toBe(figure);
});
