import fc from "fast-check";
import { expect, it } from "vitest";
import { sentences } from "./sentences.js";

it.each([
  ["Dr. Okafor came. It cost 4.50! Really?", ["Dr. Okafor came.", "It cost 4.50!", "Really?"]],
  ['She said "Rest." So did I. Fine', ['She said "Rest."', "So did I.", "Fine"]],
  ["Pack:\n1. Boots\n2. A map", ["Pack:", "1. Boots", "2. A map"]],
  ["猫を飼った。名前はミソ。", ["猫を飼った。", "名前はミソ。"]],
])("%j", (text, expected) => expect(sentences(text).map((sentence) => sentence.text)).toEqual(expected));

it("loses nothing but space, and can be quoted", () => {
  const text = fc.string({ unit: fc.constantFrom(...'aB1 .!?\n"。') });
  const property = fc.property(text, (source) => {
    const found = sentences(source);
    for (const { text, start, end } of found) expect(source.slice(start, end)).toBe(text);
    expect(found.flatMap(({ text }) => text.match(/\S/g))).toEqual(source.match(/\S/g) ?? []);
  });
  fc.assert(property, { seed: 1 });
});
