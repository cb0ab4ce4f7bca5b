import { expect, it } from "vitest";
import { Meter } from "../../../core/usage.js";
import { localModels } from "../../../models/local/reasoner.js";
import { followChain } from "./chain.js";
import { weighNames } from "./hops.js";
import { readAnswer } from "./read.js";

const clock = { now: "2025-06-01T12:00:00.000Z", timeZone: "UTC" };
const asked = { question: "What instrument does Jun's landlord play?", history: [], clock };
const models = localModels(new Meter());
const said = (texts) =>
  texts.map((text, day) => ({ id: `t${day}`, speaker: "Jun", text, at: `2025-01-1${day}T12:00:00.000Z` }));

it.each([
  [["Pavel, my landlord, rang about the boiler."], ["Pavel"]],
  [["my landlord is pavel", "pavel plays the tuba"], ["pavel"]],
  [["My landlord is Pavel.", "Pavel has sold up. Greta is my new landlord.", "Greta plays the harp."], ["Greta"]],
  [["My landlord is Pavel.", "My landlord is Greta.", "Pavel plays the tuba."], ["Greta"]],
  [["Pavel is not my landlord.", "Pavel plays the tuba."], []],
  [["My brother's landlord is Pavel.", "Pavel plays the tuba."], []],
  [["Yeah, my landlord is great, mostly."], []],
  [["Let's ask my landlord."], []],
])("takes from %j the names %j", async (texts, names) => {
  expect((await followChain(asked, said(texts), models)).map(({ name }) => name)).toEqual(names);
});

it.each([
  [["Pavel is not my landlord, just a friend.", "Pavel plays the tuba."]],
  [["My landlord is Pavel Novak.", "Jiri Novak plays the tuba."]],
  [["My landlord is Pavel.", "Pavel plays the tuba.", "Greta is my landlord now."]],
])("gives no answer from %j", async (texts) => {
  expect((await readAnswer(asked, said(texts), models)).answer).toBeNull();
});

it("takes words with no capitals for a name only where their sentence has none", async () => {
  const isNamed = async (text) => (await followChain(asked, said([text, "pavel plays the tuba"]), models))[0]?.named;
  expect(await isNamed("my landlord is pavel")).toBe(true);
  expect(await isNamed("My landlord is pavel")).not.toBe(true);
});

it("weighs a name whose role is only implied, unless another is given the role outright", async () => {
  const names = async (texts) =>
    (await weighNames(asked.question, [], { asked, records: said(texts), models })).weighed.map(({ text }) => text);
  const implied = ["I pay my rent to Greta.", "Greta plays the harp."];
  expect(await names(implied)).toContain("Greta");
  const beside = await names(["My landlord is Pavel.", "Pavel plays the tuba.", ...implied]);
  expect(beside[0]).toBe("Pavel");
  expect(beside).not.toContain("Greta");
});

it("is no more confident of an answer than of its weakest hop", async () => {
  const records = said(["I pay my rent to Pavel.", "Pavel plays the tuba."]);
  const [hop] = await followChain(asked, records, models);
  const { answer, confidence } = await readAnswer(asked, records, models);
  expect(answer).toContain("tuba");
  expect(confidence).toBeLessThanOrEqual(hop.confidence + 0.005);
});
