import { PassThrough } from "node:stream";
import { expect, it } from "vitest";
import { noUsage } from "../core/usage.js";
import { renderAnswer } from "./render.js";
import { terminalOf } from "./terminal.js";
import { wrap } from "./text.js";

function terminal(isTTY, env = {}) {
  const stream = Object.assign(new PassThrough({ encoding: "utf8" }), { isTTY, columns: 44 });
  return terminalOf({ stdin: stream, stdout: stream, stderr: stream, env });
}

const quote = "I bought a second-hand sea kayak this morning.";
const cited = [{ id: "t30", kind: "turn", text: quote, speaker: "Ana", at: "2025-04-12T14:05:00.000Z" }];
const result = {
  text: "a second-hand sea kayak",
  status: "partial",
  confidence: 0.42,
  citations: [{ id: "t30", quote }],
  gaps: ["What it cost"],
  controller: "memr3",
  stopReason: "budget",
  trace: [{ controller: "memr3", node: "retrieve", note: "Searched once and found 25 new records." }],
  usage: { ...noUsage(), searches: 1, ms: 1_240 },
};

it("lays an answer out for a narrow terminal", () => {
  const view = { style: terminal(true, { NO_COLOR: "1" }).out, timeZone: "Europe/Lisbon", steps: true };
  expect(renderAnswer(result, cited, view).join("\n")).toBe(`a second-hand sea kayak
A doubtful best guess, not a checked answer.

In doubt
  ? What it cost

Passages to read
  │ I bought a second-hand sea kayak this
  │ morning.
  ╰ Ana · Sat 12 Apr 2025, 15:05 · t30

Steps
   1  retrieve  Searched once and found 25
                new records.

partial · confidence 42% · memr3 · stopped by the budget · 1 search · 1.2 s`);
});

it("colours and wraps only on a terminal", () => {
  const text = (isTTY) =>
    renderAnswer({ ...result, status: "answered" }, cited, { style: terminal(isTTY).out }).join("\n");
  expect(text(true)).toContain("\x1b[1ma second-hand sea kayak");
  expect(text(false)).toContain(`  │ ${quote}\n`);
  expect(text(false)).not.toContain("\x1b");
  expect(text(false)).not.toContain("doubt");
});

it("wraps text without spaces by the cells that it fills", () => {
  expect(wrap("私の猫の名前はミソ", 8)).toEqual(["私の猫の", "名前はミ", "ソ"]);
});
