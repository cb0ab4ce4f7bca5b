import { expect, test } from "vitest";
import { goldHeld } from "./held.js";

test("a gold turn that was cut counts only if its answering sentence is left", () => {
  const text = "The boat was cheap. I painted it red.";
  const turns = ["whole", "apt", "beside", "absent"].map((id) => ({ id, text }));
  const question = { text: "What colour is the boat?", answer: "Red", evidence: turns.map(({ id }) => id) };
  const shown = [
    { id: "whole" },
    { id: "apt", text: "… I painted it red." },
    { id: "beside", text: "The boat was cheap." },
  ];
  expect(goldHeld(shown, question, turns)).toEqual({ heldWhole: 1 / 4, heldSentence: 2 / 4 });
});
