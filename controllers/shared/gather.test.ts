import { expect, test } from "vitest";
import { gatherEvidence, gathered, wantsGathering, wideSearch } from "./gather.js";

const ask = (question) => ({ question, history: [], clock: { now: "2025-06-01T12:00:00.000Z", timeZone: "UTC" } });
const turn = (id, text, session = id, speaker = "Priya") => ({
  id,
  kind: "turn",
  sources: [id],
  text,
  session,
  speaker,
});
const idsOf = (candidates) => candidates.map(({ record }) => record.id);

test.each([
  ["Which rivers has Priya paddled?", true],
  ["How many lamps did I order?", true],
  ["How much did the repairs cost altogether?", true],
  ["Which film did Priya and Wojtek both see?", true],
  ["What does Wojtek do on Sundays?", true],
  ["What is Priya's postcode?", false],
  ["How much was the lamp?", false],
  ["When did the boiler break?", false],
])("%s wants gathering: %s", (question, expected) => {
  expect(wantsGathering(ask(question))).toBe(expected);
});

test("the wide search keeps to the speakers asked about, if any", () => {
  const held = [turn("a", "Hi."), turn("b", "Hello.", "b", "Wojtek")];
  expect(wideSearch(ask("Which rivers has Priya paddled?"), held).filter).toEqual({ speaker: ["Priya"] });
  expect(wideSearch(ask("Which rivers has Marta paddled?"), held).filter).toBeUndefined();
});

test("a new item passes turns that repeat an earlier one", () => {
  const repeats = ["a", "b", "c", "d"].map((id) => turn(id, "Paddling that river was lovely.", "may"));
  const found = [...repeats, turn("new", "I paddled down the Tamar with my sister.", "september")];
  expect(idsOf(gathered(found, found)).slice(0, 3)).toContain("new");
});

test("what only one of the searches found is kept, once", () => {
  const [both, first, wide] = ["both", "first", "wide"].map((id) => turn(id, "A river."));
  expect(idsOf(gathered([both, first], [{ ...both }, wide])).sort()).toEqual(["both", "first", "wide"]);
});

test("the cross-encoder lifts an item that the first search missed into the first 25", async () => {
  const found = Array.from({ length: 60 }, (_, place) => turn(`t${place}`, place === 27 ? "It is wet." : "It is dry."));
  const models = { rerank: async (_, passages) => passages.map((passage) => (passage.includes("wet") ? 5 : -5)) };
  const { ids } = await gatherEvidence.local({ query: "Which days?", held: found.slice(0, 25), found }, models);
  expect(ids.slice(0, 25)).toContain("t27");
  expect(ids).toHaveLength(60);
});
