import { expect, test } from "vitest";
import { findPeople, speaksOf } from "./people.js";

const SPEAKERS = ["Ana Ruiz", "Ana Berg", "Will", "Zoë", "Bartholomew"];

test.each([
  ["Where does Will work?", ["Will"], "Where does I work?"],
  ["Where will the party be?", [], "Where will the party be?"],
  ["What is zoe's address?", ["Zoë"], "What is my address?"],
  ["What did Ana Berg cook?", ["Ana Berg"], "What did I cook?"],
  ["What did Ana cook?", ["Ana Ruiz", "Ana Berg"], "What did I cook?"],
  ["What did Bart lend Will?", ["Bartholomew", "Will"], "What did I lend I?"],
  ["Zoë?", ["Zoë"], "Zoë?"],
])("%s", (text, asked, topic) => {
  expect(findPeople(text, SPEAKERS)).toMatchObject({ asked, topic });
});

test.each([
  ["Where did I park?", ["user"]],
  ["Can you tell me where I parked?", ["user"]],
  ["Which route did you suggest to me?", ["assistant"]],
  ["What did we agree on for my trip?", []],
])("%s is about %j", (text, asked) => {
  expect(findPeople(text, ["assistant", "user"]).asked).toEqual(asked);
});

test.each([
  ["Zoë moved to Ghent.", true],
  ["I had lunch with zoe", true],
  ["Thanks, Zoë! I will.", false],
  ["Hi Zoë how are you", false],
])("%s speaks of her: %s", (text, expected) => {
  expect(speaksOf(["Zoë"])(text)).toBe(expected);
});
