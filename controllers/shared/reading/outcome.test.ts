import { expect, it } from "vitest";
import { answer } from "../../../index.js";
import { told } from "../../../test/support/told.js";

const ask = async (question, lines) => answer(question, await told(lines), { now: "2025-06-01T12:00:00Z" });

it.each([
  ["How much did the fence cost?", "£520 (earlier: £450)", "They quoted £450 for the fence.", "It came to £520."],
  ["Which bank did we pick?", "Triodos (earlier: Monzo)", "We picked Monzo as our bank.", "We went with Triodos."],
  ["Which bank did we pick?", "Monzo", "We picked Monzo as our bank.", "I went with Runa to the cinema."],
  ["How much did they quote?", "£450", "They quoted £450 for the fence.", "It came to £520."],
])("answers %j with %j", async (question, text, first, later) => {
  expect((await ask(question, [`user: ${first}`, `user: ${later}`])).text).toBe(text);
});

it.each([
  ["How much did the fence cost?", "partial", "The builder estimated £450 for the fence."],
  ["How much will the fence cost?", "answered", "The builder estimated £450 for the fence."],
  ["How much do I weigh?", "partial", "My goal weight is 68 kg."],
  ["What is my goal weight?", "answered", "My goal weight is 68 kg."],
  ["Which language am I learning?", "partial", "I thought about learning Czech."],
  ["Where do I work?", "partial", "Got offered a job at Leica!"],
  ["Which van do I drive?", "partial", "I sold the Transit van."],
])("%j is %s by %j", async (question, status, line) => {
  expect((await ask(question, [`user: ${line}`])).status).toBe(status);
});

it("takes no wish for an arrangement", async () => {
  expect((await ask("Where are we going?", ["user: I'd love to go to Peru one day."])).status).not.toBe("answered");
});

it.each(["When is my fencing class?", "When did I go to the fencing class?"])(
  "answers %j with its being called off",
  async (question) => {
    const lines = ["user: I've booked a fencing class for 14 March.", "user: Fencing got cancelled."];
    expect(await ask(question, lines)).toMatchObject({ text: "Fencing got cancelled.", status: "partial" });
  },
);

it("follows a date that is moved without being named", async () => {
  const lines = ["Omar: Van's booked for 8 March, £85", "+Ilse: can we do later?", "+Omar: Changed it to 9 March"];
  expect((await ask("When is the van booked?", lines)).text).toBe("9 March 2025 (earlier: 8 March 2025)");
});

it("does not date a booking by what was booked", async () => {
  const result = await ask("When did we book the flights?", ["user: Booked! We fly on 17 April."]);
  expect(result.text).toBe("by 20 January 2025");
});
