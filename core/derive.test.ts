import { expect, test } from "vitest";
import { derive } from "./derive.js";
import { eventTimes } from "./time/resolve.js";

const at = "2024-03-15T10:00:00.000Z";

test.each([
  ["We prefer to train after 7 PM", ""],
  ["We stop drinking coffee at noon", ""],
  ["We take calls before 18:30", ""],
  ["We take calls between 2 and 4 pm", ""],
  ["We ran yesterday at 7 PM", " (14 March 2024, 19:00)"],
  ["We will leave at 7 PM tomorrow", " (16 March 2024, 19:00)"],
  ["We will leave tomorrow", " (16 March 2024)"],
])("a record from %j gains %j", (text, date) => {
  const happened = eventTimes(text, { now: at, timeZone: "UTC" });
  expect(derive("fact", text, [{ kind: "turn", text, at, happened, sources: ["t"] }]).text).toBe(text + date);
});
