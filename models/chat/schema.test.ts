import { expect, test } from "vitest";
import { z } from "zod";
import { replySchema } from "./schema.js";

test("closes every object, and drops keywords that only cost tokens", () => {
  const closed = (properties: object) => ({
    type: "object",
    properties,
    required: Object.keys(properties),
    additionalProperties: false,
  });
  expect(replySchema("count", z.object({ inner: z.object({ n: z.int() }) }))).toEqual({
    name: "count",
    strict: true,
    json: closed({ inner: closed({ n: { type: "integer" } }) }),
  });
});

test("writes a discriminated union as strict mode wants it", () => {
  const step = z.discriminatedUnion("op", [z.object({ op: z.literal("a") }), z.object({ op: z.literal("b") })]);
  const { json, strict } = replySchema("plan", z.object({ step }));
  expect(strict).toBe(true);
  expect(json).toHaveProperty("properties.step.anyOf.length", 2);
  expect(json).not.toHaveProperty("properties.step.oneOf");
});

test.each([
  ["a nullable field", z.string().nullable(), true],
  ["an optional field", z.string().optional(), false],
  ["a record", z.record(z.string(), z.string()), false],
])("claims strictness only where OpenAI would accept it: %s", (_, field, strict) => {
  expect(replySchema("x", z.object({ field })).strict).toBe(strict);
});

test("keeps only the patterns and bounds that servers read alike, whatever the fields are called", () => {
  const fields = {
    pattern: z.string().regex(/\S/).max(20_000),
    const: z
      .string()
      .regex(/^[a-z]{1,9}$/)
      .max(9),
    day: z.iso.date(),
    type: z.literal("a"),
    note: z.string().nullable(),
  };
  expect(replySchema("x", z.object(fields)).json.properties).toEqual({
    pattern: { type: "string" },
    const: { type: "string", pattern: "^[a-z]{1,9}$", maxLength: 9 },
    day: { type: "string", format: "date" },
    type: { type: "string", enum: ["a"] },
    note: { anyOf: [{ type: "string" }, { type: "null" }] },
  });
});
