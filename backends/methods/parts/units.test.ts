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
