import { expect, it } from "vitest";
import { instantOf, spanOf } from "./instants.js";

// A Monday, 10:00 in Lisbon. Its clocks go back on the 26th.
const clock = { now: "2025-10-20T09:00:00.000Z", timeZone: "Europe/Lisbon" };

it.each([
  ["2025-10-21T09:00", "2025-10-21T08:00"],
  ["P1W", "2025-10-27T10:00"],
  ["in 90 minutes", "2025-10-20T10:30"],
  ["in three days", "2025-10-23T09:00"],
  ["30 days", "2025-11-19T10:00"],
  ["in a month", "2025-11-20T10:00"],
  ["in a year", "2026-10-20T09:00"],
  ["on Friday", "2025-10-23T23:00"],
  ["Christmas", "2025-12-25T00:00"],
  ["March", "2026-03-01T00:00"],
])("reads %j as %s UTC", (when, instant) => {
  expect(instantOf(when, clock)).toBe(`${instant}:00.000Z`);
});

it.each(["never", "in a few days", "Friday or Saturday", "tomorrow at teatime", "after Friday", "P9999Y"])(
  "takes no instant from %j",
  (when) => expect(instantOf(when, clock)).toBeUndefined(),
);

it("reads a span in the past, and only if it can read all of it", () => {
  expect(spanOf("March", clock)).toEqual({ from: "2025-03-01T00:00:00.000Z", to: "2025-03-31T23:00:00.000Z" });
  expect(spanOf("before April", clock)?.to).toBe("2025-03-31T23:00:00.000Z");
  expect(spanOf("yesterday over lunch", clock)).toBeUndefined();
});
