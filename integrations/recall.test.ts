import { expect, test } from "vitest";
import { digest, recall } from "./recall.js";

const record = { id: "a", speaker: "Ida", text: "I might get hens.", at: "2021-06-01T10:00:00.000Z" };
const result = {
  text: "hens",
  citations: [{ id: "a", quote: record.text }],
  evidence: [record],
  gaps: [],
  warnings: [],
};
const context = { text: "", warnings: [] };

test("an agent is told that a partial result is a doubtful guess, and what to read", () => {
  const told = digest({ ...result, status: "partial", confidence: 0.4187, gaps: ["It is only a plan."] }, context);
  expect(recall.output.parse(told)).toMatchObject({
    caution: expect.stringContaining("doubtful best guess"),
    answer: "hens",
    confidence: 0.42,
    quotes: [record],
    gaps: ["It is only a plan."],
  });
});

test("a checked answer from a chat model has neither a caution nor a confidence", () => {
  const fields = Object.keys(digest({ ...result, status: "answered" }, context));
  expect(fields).toEqual(["memory", "status", "answer", "quotes", "gaps", "related", "warnings"]);
});
