import { expect, it } from "vitest";
import { wordingOf } from "./question.js";

it.each([
  ["Which company owns the mill?", false],
  ["Which art classes did I take?", true],
  ["Which cities has the band played in?", true],
])("knows whether %j asks for several things", (question, several) => {
  expect(wordingOf(question).several).toBe(several);
});
