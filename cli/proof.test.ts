import { PassThrough } from "node:stream";
import { expect, it } from "vitest";
import { noUsage } from "../core/usage.js";
import { renderAnswer } from "./render.js";
import { terminalOf } from "./terminal.js";

it("prints a proof as a tree, with memory's text made safe", () => {
  const stream = Object.assign(new PassThrough(), { isTTY: true, columns: 44 });
  const style = terminalOf({ stdin: stream, stdout: stream, stderr: stream, env: { NO_COLOR: "1" } }).out;
  const step = (subgoal, statement, id, quote) => ({ subgoal, statement, source: id ? { id, quote } : null });
  const proof = {
    goal: "Noor's sister lives in {c:country}",
    bindings: [{ variable: "c", value: "Norway" }],
    subgoals: [
      { id: 1, parent: null },
      { id: 2, parent: null },
      { id: 3, parent: null, atom: "She stayed for {t:time}" },
      { id: 4, parent: 1 },
    ],
    steps: [
      step(1, "Imke lives in Tromsø", "b", "Imke has finally settled in Tromsø, up north."),
      step(2, "Tromsø is in Norway\x1b[2J"),
      step(4, "Imke is Noor's sister", "a", "My sister Imke"),
    ],
  };
  const result = { text: "Norway", status: "partial", controller: "goal-mem", proof, usage: noUsage() };
  const lines = renderAnswer({ ...result, citations: [], gaps: [], trace: [] }, [{ id: "a", speaker: "Noor" }], {
    style,
  });
  expect(lines.slice(3, -2).join("\n")).toBe(`Proof
  Noor's sister lives in Norway
  ├─ Imke lives in Tromsø
  │    │ Imke has finally settled in Tromsø,
  │    │ up north.
  │    ╰ b
  │  └─ Imke is Noor's sister
  │       │ My sister Imke
  │       ╰ Noor · a
  ├─ Tromsø is in Norway\\u001b[2J
  │    assumed, not from memory
  └─ Not grounded: She stayed for [time]`);
});
