import { expect, test } from "vitest";
import { assembled } from "../test/support/assembled.js";
import { gradingNote } from "./grades.js";

const figuresOf = (...given) => assembled(...given).cells[0].rows[0].figures;
const unanswerable = { unanswerable: true, answer: undefined, evidence: [] };

test("only answered results to answerable questions count as wrong when answered", () => {
  expect(
    figuresOf([
      { text: "red", status: "answered" },
      { text: "blue", status: "answered" },
      { text: "blue", status: "partial" },
      { text: "I don't know.", status: "unknown" },
      { text: "blue", status: "answered", labels: unanswerable },
      { text: "blue", status: "partial", labels: unanswerable },
    ]),
  ).toMatchObject({
    wrongAnswered: { value: 0.5, n: 2 },
    answered: { value: 0.5, n: 4 },
    answeredUnanswerable: { value: 0.5, n: 2 },
  });
});

test.each([
  ["blue, once red", {}, {}, { wrong: false, by: "f1" }],
  ["blue, once red", {}, { scoresLead: true }, { wrong: true, by: "exact" }],
  ["scarlet", { aliases: ["scarlet"] }, {}, { wrong: false, by: "f1" }],
  ["scarlet paint", { aliases: ["scarlet"] }, { scoresLead: true }, { wrong: false, by: "exact" }],
  ["$12.40", { answer: undefined, total: 12.5 }, {}, { wrong: true, by: "exact" }],
  ["blue", { answer: undefined }, {}, undefined],
])("grades %j with the labels %j and the rules %j", (text, labels, rules, grade) => {
  expect(assembled([{ text, status: "answered", labels }], rules).cells[0].runs[0].grade).toEqual(grade);
});

test("a cited record counts as its turns, and retrieving a gold turn is not citing it", () => {
  const evidence = [{ id: "fact", sources: ["a"] }, { id: "b" }];
  const citing = (id, labels) => ({
    text: "red",
    status: "partial",
    evidence,
    citations: [{ id, quote: "red" }],
    labels,
  });
  const figures = figuresOf([citing("fact", { evidence: ["a", "c"] }), citing("b")], { scoresChains: true });
  expect(figures).toMatchObject({ goldCited: { value: 0.5 }, allGold10: { value: 0.5 }, recall10: { value: 0.75 } });
});

test("calibration bins every graded answer by its confidence", () => {
  const { cells } = assembled([
    { text: "red", status: "answered", confidence: 1 },
    { text: "blue", status: "answered", confidence: 0.8 },
    { text: "blue", status: "partial", confidence: 0 },
    { text: "I don't know.", status: "unknown", confidence: 0.5 },
    { text: "red", status: "answered" },
  ]);
  expect(cells[0].rows[0].calibration).toEqual([
    { from: 0, to: 0.2, n: 1, confidence: 0, observed: 0 },
    { from: 0.8, to: 1, n: 2, confidence: 0.9, observed: 0.5 },
  ]);
});

test("the note on grading owns up to answers that could not be graded", () => {
  const reply = { text: "red", status: "answered" };
  const { cells } = assembled([reply, { ...reply, labels: { answer: undefined } }]);
  expect(gradingNote(cells[0].runs)).toMatch(/token F1 under 0.2.*Only 1 of 2 answered/);
});
