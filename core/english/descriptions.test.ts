import { expect, it } from "vitest";
import { descriptionDepth, descriptionsIn, nestsDescription } from "./descriptions.js";

it.each([
  ["What is Noor's puppy afraid of?", "Noor's puppy"],
  ["what car does ana's landlord drive?", "ana's landlord"],
  ["What did my pottery teacher send me?", "my pottery teacher"],
  ["Who runs Lio's chess evening?", "Lio's chess evening"],
  ["What is Lio's best friend's job?", "Lio's best friend"],
  ["Where does the vet of Miso live?", "the vet of Miso"],
  ["Where did the man who sold Ana a boat learn French?", "the man who sold Ana a boat"],
  ["When was the school that Ida goes to founded?", "the school that Ida goes to"],
  ["Who runs the town where Ida was born?", "the town where Ida was born"],
  ["Who founded the firm I work for?", "the firm I work for"],
  ["Where does the wife of the owner of Brightwell live?", "the owner of Brightwell"],
  ["What is Noor's favourite film?", undefined],
  ["What is Noor's cat called?", undefined],
  ["What's for dinner?", undefined],
])("finds the innermost description in %j", (question, expected) => {
  expect(descriptionsIn(question)[0]?.text).toBe(expected);
});

it("takes a title as far as memory has its words", () => {
  const holds = (words) => "Bread and Roses is by Ona Vaitkus.".includes(words);
  expect(descriptionsIn("Where does the author of Bread and Roses live?", [], holds)[0].text).toBe(
    "the author of Bread and Roses",
  );
});

it("hangs a description on a name in small letters, once a hop has found it", () => {
  expect(descriptionsIn("Where does the owner of the cannery live?", ["the cannery"])[0].text).toBe(
    "the owner of the cannery",
  );
});

it.each([
  ["When did Ana buy a kayak?", 0, false],
  ["When did Ana's sister move?", 1, false],
  ["When was the firm that Ana works for founded?", 1, true],
])("tells how far %j is from its answer", (question, depth, nests) => {
  expect([descriptionDepth(question), nestsDescription(question)]).toEqual([depth, nests]);
});
