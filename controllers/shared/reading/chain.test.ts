import { expect, it } from "vitest";
import { Meter } from "../../../core/usage.js";
import { localModels } from "../../../models/local/reasoner.js";
import { followChain } from "./chain.js";

const clock = { now: "2025-06-01T12:00:00.000Z", timeZone: "UTC" };

it.each([
  ["Pavel, my landlord, rang about the boiler.", ["Pavel"]],
  ["Yeah, my landlord is great, mostly.", []],
  ["Let's ask my landlord.", []],
])("takes from %j the names %j", async (text, names) => {
  const asked = { question: "What instrument does Jun's landlord play?", history: [], clock };
  const chain = await followChain(asked, [{ id: "a", speaker: "Jun", text }], localModels(new Meter()));
  expect(chain.map(({ name }) => name)).toEqual(names);
});
