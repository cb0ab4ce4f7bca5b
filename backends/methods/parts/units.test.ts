import { expect, test } from "vitest";
import { idsOf } from "../../../core/record.js";
import { toUnits } from "./units.js";

const turns = ["a1", "a2", "b1", "c1", "c2"].map((id) => ({ id, kind: "turn", text: id, session: id[0], sources: [] }));

test.each([
  [{ batch: 3 }, false, ["a1,a2", "b1", "c1,c2"]],
  [{ batch: 3 }, true, ["a1,a2", "b1"]],
  [{ batch: 3, spansSessions: true }, false, ["a1,a2,b1", "c1,c2"]],
  [{ batch: 3, spansSessions: true }, true, ["a1,a2,b1"]],
])("units of %o, holding the last back: %s", (method, hold, units) => {
  expect(toUnits(turns, method, hold).map((unit) => idsOf(unit).join())).toEqual(units);
});

test.each([
  ["whole turns", {}, 6_000, 5],
  ["what is shown", { shown: (some) => some.map((turn) => ({ ...turn, text: "Cut." })) }, 6_000, 1],
  ["the usual prompt, unless the method fills it", {}, 18_000, 5],
  ["a larger prompt", { fillsPrompt: true }, 18_000, 2],
  ["a batch that grows with the prompt", { fillsPrompt: true, batch: 1 }, 18_000, 2],
  ["a buffer, which does not", { fillsPrompt: true, batch: 1, buffers: true }, 18_000, 5],
])("units are sized by %s", (_, more, promptTokens, count) => {
  const long = turns.map((turn) => ({ ...turn, text: "word ".repeat(2_000) }));
  expect(toUnits(long, { batch: 9, spansSessions: true, ...more }, false, promptTokens)).toHaveLength(count);
});
