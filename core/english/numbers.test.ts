import { expect, it } from "vitest";
import { speltNumbers } from "./numbers.js";

it.each([
  ["Twenty-one guests and two hundred chairs", [21, 200]],
  ["Zero cats, three dogs and 4 hens", [0, 3]],
  ["Someone sat in the canteen", []],
])("reads the numbers that %j spells", (text, numbers) => {
  expect(speltNumbers(text)).toEqual(numbers);
});
