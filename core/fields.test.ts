import { afterEach, expect, test, vi } from "vitest";
import { z } from "zod";
import { parse } from "./errors.js";
import { compact, Instant, JsonData, Key, Name, Query, Text, TimeZone } from "./fields.js";
import { limits } from "./limits.js";

afterEach(() => vi.unstubAllEnvs());

test.each(["UTC", "Asia/Tokyo", "America/Los_Angeles"])("times read the same on a host in %s", (zone) => {
  vi.stubEnv("TZ", zone);
  const forms = ["2026-03-02T18:00:00Z", "2026-03-02T20:00+02:00", " 2026-03-02 18:00 ", new Date(1772474400000)];
  for (const form of forms) expect(Instant.parse(form)).toBe("2026-03-02T18:00:00.000Z");
  expect(Instant.parse("2026-03")).toBe("2026-03-01T00:00:00.000Z");
});

test.each(["03/04/2026", "2026-02-30", "18:00", "", 1772474400, new Date(Number.NaN), new Date(3e14)])(
  "%s is not a time",
  (value) => expect(() => parse(Instant, value, "at")).toThrow(/is not a time.*ISO 8601/),
);

test("a zone is an IANA name or an offset, never the host's", () => {
  const accepted = ["Europe/Lisbon", "UTC+2", "local", "system", "Mars", ""].filter(
    (zone) => TimeZone.safeParse(zone).success,
  );
  expect(accepted).toEqual(["Europe/Lisbon", "UTC+2"]);
});

test("a name has a limit, and half a surrogate pair is mended alike in names and keys", () => {
  expect(Name.parse("x".repeat(limits.name))).toHaveLength(limits.name);
  expect(() => parse(Name, "x".repeat(limits.name + 1), "id")).toThrow(
    expect.objectContaining({ code: "LIMIT_EXCEEDED" }),
  );
  for (const schema of [Name, Key]) expect(schema.parse("🐈\ud83d")).toBe("🐈\ufffd");
});

test("text refuses blanks and excess, but tells a model's server only that it is a string", () => {
  for (const schema of [Name, Query, Text]) {
    expect(() => parse(schema, " \n", "text")).toThrow("text: is empty");
    for (const io of ["input", "output"] as const) {
      expect(z.toJSONSchema(schema, { io })).toEqual({ $schema: expect.any(String), type: "string" });
    }
  }
  expect(Name.safeParse("🐈".repeat(limits.name)).success).toBe(true);
});

test("metadata is copied as JSON would copy it", () => {
  expect(JsonData.parse({ at: new Date(0), unset: undefined })).toStrictEqual({ at: "1970-01-01T00:00:00.000Z" });
});

test("metadata that JSON cannot hold is refused", () => {
  const cyclic: Record<string, unknown> = {};
  Object.assign(cyclic, { left: cyclic, right: cyclic });
  expect(() => parse(JsonData, cyclic, "metadata")).toThrow("nests deeper");
  for (const value of [[], "text", null, { big: 1n }]) expect(() => parse(JsonData, value, "metadata")).toThrow("JSON");
});

test("compact drops undefined alone", () => {
  expect(compact({ a: undefined, b: null, c: 0 })).toStrictEqual({ b: null, c: 0 });
});
