import { expect, it } from "vitest";
import { speaksOfOwnLife, standingOf } from "./standing.js";

it.each([
  ["Always answer in French.", "manner"],
  ["From now on, keep your replies short", "manner"],
  ["Please call me Sam.", "manner"],
  ["btw stop using emojis", "manner"],
  ["I prefer short, direct answers.", "manner"],
  ["Never suggest flights with a layover.", "instruction"],
  ["When I ask for a recipe, give the weights in grams.", "instruction"],
  ["Could you use TypeScript for examples going forward?", "instruction"],
  ["I'm severely allergic to shellfish, so what can I order?", "diet"],
  ["My son is coeliac.", "diet"],
  ["I'm not vegan any more.", "diet"],
  ["We don't drink.", "diet"],
  ["I use a wheelchair.", "need"],
  ["I can't stand crowded beaches.", "taste"],
  ["I'd rather take the train.", "taste"],
  ["Never mind.", undefined],
  ["Always wanted a boat.", undefined],
  ["Call me when you land.", undefined],
  ["If I'm allergic to it, we'll see.", undefined],
  ["I love that!", undefined],
  ["What do I prefer?", undefined],
  ["Answer the second question.", undefined],
])("reads %j as %s", (sentence, kind) => {
  expect(standingOf(sentence)).toBe(kind);
});

it("tells a turn about the speaker from one that only serves them", () => {
  const texts = ["Where do I live?", "Plan my week", "Tell me a joke", "How do I sort a list?"];
  expect(texts.map(speaksOfOwnLife)).toEqual([true, true, false, false]);
});
