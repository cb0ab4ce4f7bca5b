import { expect, test } from "vitest";
import { linesShown, player } from "./support/recording.js";

const shown = (...notes) => linesShown({ notes });
const exchanges = [
  { judgment: "pick", shown: shown("cat", "dog"), reply: 1 },
  { judgment: "pick", shown: shown("hen"), reply: 2 },
];

test("a reply is played for its own data, in any order, and once", () => {
  const { play, check } = player(exchanges, "record.ts");
  expect([play("pick", shown("hen")), play("pick", shown("cat", "dog"))]).toEqual([2, 1]);
  check();
  expect(() => play("pick", shown("hen"))).toThrow("pick was asked more often");
});

test("changed data fails the test even if the error is caught, and the message says what changed", () => {
  const { play, check } = player(exchanges, "record.ts");
  expect(() => play("pick", shown("dog", "cat"))).toThrow();
  expect(check).toThrow(/line 2\.\n {2}recorded: "cat"\n {2}now: +"dog"\n.*record\.ts/);
});
