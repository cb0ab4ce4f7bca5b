import { expect, it } from "vitest";
import { descriptionsAskedAbout, endOf } from "./descriptions.js";

it.each([
  ["What is Noor's puppy afraid of?", "", ["Noor's puppy"]],
  ["What did my pottery teacher send me?", "", ["my pottery teacher"]],
  ["What is Lio's best friend's job?", "", ["Lio's best friend"]],
  ["Where does the vet of Miso live?", "", ["the vet of Miso"]],
  ["Where did the man who sold Ana a boat learn French?", "I got a boat from Per.", ["the man who sold Ana a boat"]],
  ["When was the school that Ida goes to founded?", "", ["the school that Ida goes to"]],
  ["What is Noor's favourite film?", "", []],
  ["What is Noor's cat called?", "", []],
  ["What's for dinner?", "", []],
])("finds what %j describes", (question, sentence, expected) => {
  const found = descriptionsAskedAbout(question).map((one) => question.slice(one.start, endOf(one, sentence)));
  expect(found).toEqual(expected);
});
