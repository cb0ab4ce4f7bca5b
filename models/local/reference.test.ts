import { expect, test } from "vitest";
import { Meter } from "../../core/usage.js";
import references from "../../test/fixtures/local-models-reference.json";
import { localModels } from "./reasoner.js";

const models = localModels(new Meter());

// From scripts/local-models-reference.py. The margins allow for 8-bit rounding, which differs between CPUs.
test.each(references)("agrees with the Python libraries: $question", async ({ question, passage, ...expected }) => {
  const [spans] = await models.read(question, [passage]);
  const span = spans.slice(0, 2).find(({ start, end }) => passage.slice(start, end) === expected.span.text);
  if (expected.span.margin < 0) expect(spans[0].margin).toBeLessThan(-10);
  else {
    expect(Math.abs(span?.score - expected.span.score)).toBeLessThan(2);
    expect(Math.abs(span?.margin - expected.span.margin)).toBeLessThan(2);
  }

  const [logit] = await models.rerank(question, [passage]);
  expect(Math.abs(logit - expected.logit)).toBeLessThan(0.3);

  const [a, b] = await models.embed([question, passage]);
  expect(Math.abs(a.reduce((sum, value, i) => sum + value * b[i], 0) - expected.cosine)).toBeLessThan(0.03);
});
