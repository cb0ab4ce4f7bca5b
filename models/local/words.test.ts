import fc from "fast-check";
import { expect, test } from "vitest";
import { loadReader } from "./reader.js";
import { loadReranker } from "./reranker.js";
import { splitWords } from "./words.js";

const { tokenizer } = await loadReader();
const split = (text: string) => splitWords(text, tokenizer);

test.each([
  ["a second-hand kayak.", "a|second-hand|kayak|."],
  ["O'Neil’s dog isn't Ana's", "O'Neil|’s|dog|isn't|Ana|'s"],
  ["€1,200.50, or 15% at 9:30", "€1,200.50|,|or|15%|at|9:30"],
  ["Zoe\u0308—née Ødegård", "Zoe\u0308|—|née|Ødegård"],
  ["yes👍🏽👩‍👩‍👧🇧🇷ok", "yes|👍🏽|👩‍👩‍👧|🇧🇷|ok"],
  ["在𠮷野家ate", "在|𠮷|野|家|ate"],
  ["one\u200b \0two", "one|two"],
])("splits %j", (text, words) => {
  expect(split(text).map(({ text }) => text)).toEqual(words.split("|"));
});

test("words lie where they say, in order, with whole characters, and cover every letter", () => {
  fc.assert(
    fc.property(fc.oneof(fc.string(), fc.string({ unit: "grapheme" }), fc.string({ unit: "binary" })), (source) => {
      let end = 0;
      for (const { text, start } of split(source)) {
        expect(start).toBeGreaterThanOrEqual(end);
        expect(source.slice(end, start)).not.toMatch(/[\p{L}\p{N}]/u);
        end = start + text.length;
        expect(source.slice(start, end)).toBe(text);
        expect(text).not.toMatch(/\p{Cs}/u);
      }
      expect(source.slice(end)).not.toMatch(/[\p{L}\p{N}]/u);
    }),
    { seed: 7, numRuns: 300 },
  );
});

test("a special token that someone typed stays text", () => {
  const { ids } = tokenizer.encode(tokenizer.tokenize("one [SEP] two", 20));
  expect(ids.filter((id) => id === ids.at(-1))).toHaveLength(1);
});

test("an emoji does not hide the word that it touches", async () => {
  const { tokenizer } = await loadReranker();
  expect(tokenizer.tokenize("boat🎉trip", 20)).toEqual(["boat", "[UNK]", "trip"]);
});

test("gives a word the tokens that it has in its sentence", () => {
  const sentence = "Zoë's second-hand kayak cost $1,250.50, didn't it?";
  expect(split(sentence).flatMap(({ tokens }) => tokens)).toEqual(tokenizer.tokenize(sentence, 100));
});
