import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkCitations, locate } from "./citations.js";
import { settle } from "./draft.js";

const text = "I bought a second-hand  sea kayak. It’s yellow (and cost $450).";
const records = [{ id: "a", kind: "turn", text, sources: ["a"] }];

describe("locate", () => {
  it.each([
    ["sea kayak", "sea kayak"],
    ["second–hand sea KAYAK", "second-hand  sea kayak"],
    ["it's yellow (and cost $450)", "It’s yellow (and cost $450)"],
    ["Bought a second-hand.", "bought a second-hand"],
    ["a red kayak", undefined],
    ["sea.*yellow", undefined],
    [" ", undefined],
    [".", undefined],
  ])("%j gives %j", (quote, found) => expect(locate(quote, text)).toBe(found));

  it("only ever gives a part of the text", () => {
    const anyText = fc.string({ unit: "binary" });
    const holds = (before, quote, after) => {
      const source = before + quote + after;
      return source.includes(locate(quote.toUpperCase(), source) ?? "");
    };
    fc.assert(fc.property(anyText, anyText, anyText, holds), { seed: 1 });
  });
});

it("splits a quote that skips text, and refuses it if one part is invented", () => {
  expect(checkCitations([{ id: "a", quote: "I bought … sea kayak" }], records).held).toEqual([
    { id: "a", quote: "I bought" },
    { id: "a", quote: "sea kayak" },
  ]);
  expect(checkCitations([{ id: "a", quote: "I bought ... a canoe" }], records).held).toEqual([]);
});

describe("settle", () => {
  const good = { id: "a", quote: "sea kayak" };
  it.each([
    ["a checked citation", { citations: [good] }, "answered"],
    ["an open gap", { citations: [good], gaps: ["The seller"] }, "partial"],
    ["one citation of two", { citations: [good, { id: "a", quote: "canoe" }] }, "partial"],
    ["a record that was not retrieved", { citations: [{ id: "b", quote: "sea kayak" }] }, "unknown"],
    ["no citation", { citations: [] }, "unknown"],
    ["a blank answer", { citations: [good], answer: " " }, "unknown"],
  ])("%s", (_, draft, status) => {
    const verdict = settle({ answer: "A kayak", gaps: [], ...draft }, records);
    expect(verdict.status).toBe(status);
    expect(verdict.citations).toEqual(status === "unknown" ? [] : [good]);
    expect(verdict.text.includes("kayak")).toBe(status !== "unknown");
  });
});
