import { expect, it } from "vitest";
import { comparedThings } from "./compared-things.js";
import { measureIn } from "./values.js";

it.each([
  ["Which peak is higher, Tor or Fell?", "most", "How high is Tor?|How high is Fell?"],
  ["Is Runa or Omar younger?", "least", "How old is Runa?|How old is Omar?"],
  ["Is Runa older than me?", "more", "How old is Runa?|How old am I?"],
  ["Who has fewer hens, Ida or Per?", "least", "How many hens does Ida have?|How many hens does Per have?"],
  ["Did I spend more on tea or on jam?", "most", "How much did I spend on tea?|How much did I spend on jam?"],
  ["Are Ida and Per both nurses?", "both", "Is Ida nurses?|Is Per nurses?"],
  ["Do Ida and I go to the same gym?", "same", "Which gym does Ida go to?|Which gym do I go to?"],
])("takes apart %s", (question, wants, questions) => {
  expect(comparedThings(question)).toMatchObject({ wants, questions: questions.split("|") });
});

it.each([
  "Who is my older sister?",
  "Do I have more than 3 hens?",
  "Is Runa older than 30?",
  "Did I have tea or coffee?",
  "What do Ida and Per both like?",
])("finds no two things compared in %s", (question) => {
  expect(comparedThings(question)).toBeUndefined();
});

it.each([
  ["2 km", "1,500 m", true],
  ["£9", "£12", true],
  ["£9", "12 euros", false],
  ["6 feet", "70 inches", false],
  ["£900 a month", "£40 a week", false],
])("%s and %s are on one scale: %s", (a, b, isShared) => {
  expect(measureIn(a, a).scale === measureIn(b, b).scale).toBe(isShared);
});
