import { expect, test } from "vitest";
import { splitOutside } from "../../core/split-outside.js";
import { readMethodSpec } from "./registry.js";

test.each([
  ["pisa", {}],
  ["pisa:guided", { guided: true }],
  ["pisa:guided=false:topicThreshold=0.6", { guided: false, topicThreshold: 0.6 }],
  ["pisa:goal=Track what I spend, by x=y", { goal: "Track what I spend, by x=y" }],
  ['pisa:goal="Runs: \\"km\\" [" : guided', { goal: 'Runs: "km" [', guided: true }],
  ['pisa:goal=[{"name":"a:b","keys":["c"]}]:guided', { goal: [{ name: "a:b", keys: ["c"] }], guided: true }],
])("%s is read", (spec, options) => {
  expect(readMethodSpec(spec)).toEqual({ name: "pisa", options });
});

test.each([
  ["constructor:guided", "is not a memory method"],
  ["pisa:", "cannot read"],
  ["pisa:goal=Runs: by the week", "double quotes"],
  ['pisa:goal=[{"name":', "whole JSON"],
  ["pisa:guided:guided=false", "given twice"],
  ["pisa:budget={}", "cannot follow the name"],
])("%s is refused", (spec, message) => {
  expect(() => readMethodSpec(spec)).toThrow(message);
});

test("a list of specs is split between them", () => {
  const specs = ["memory", 'personalAi:traversals=["a","b"]', 'pisa:goal="food, fuel"'];
  expect(splitOutside(specs.join(","), ",")).toEqual(specs);
});
