import fc from "fast-check";
import { expect, it } from "vitest";
import { clausesOf } from "./clauses.js";
import { stanceOn } from "./stance.js";
import { subjectAt } from "./subject.js";

/** The words in brackets are those that are asked about. */
const marked = (text) => [text.replace(/[[\]]/g, ""), text.indexOf("["), text.indexOf("]") - 1];

it.each([
  ["I live in [Graz].", "affirms"],
  ["I don't live in [Graz].", "denies"],
  ["i dont eat pork, [beef] or lamb", "denies"],
  ["It isn't on Tuesday, it's on [Friday].", "affirms"],
  ["I don't drink coffee but I love [rooibos].", "affirms"],
  ["[Greta] is not my landlady.", "denies"],
  ["We chose Vue instead of [Svelte].", "denies"],
  ["I can't believe that I won [the raffle]!", "affirms"],
  ["I don't get on with my boss [Ilse].", "affirms"],
  ["If I had the money I'd buy [a Vespa].", "supposes"],
  ["[A Vespa] would be nice.", "supposes"],
  ["I nearly bought [a Vespa].", "supposes"],
  ["I was going to study [law].", "supposes"],
  ["I'm thinking of getting [a Vespa].", "plans"],
  ["We'll move to [Graz] some time.", "plans"],
  ["I want to take my [Vespa] to the coast.", "affirms"],
  ["You could try [the ferry].", "suggests"],
  ["Should I learn [Rust]?", "asks"],
  ["I'm [vegan], so what can I cook?", "affirms"],
  ["i keep [twelve] hives which one should i open first", "affirms"],
])("%s %s", (text, stance) => {
  expect(stanceOn(...marked(text)).stance).toBe(stance);
});

it.each([
  ["I play [the oboe].", "speaker"],
  ["My aunt Ilse plays [the oboe].", "relation"],
  ["My aunt is a vet and has [a greyhound].", "relation"],
  ["My aunt says that I have [a cold].", "speaker"],
  ["Oh, and she plays [the oboe].", "pronoun"],
  ["Ilse plays [the oboe].", "name"],
  ["You play [the oboe].", "listener"],
])("the subject of %s is a %s", (text, kind) => {
  expect(subjectAt(...marked(text)).kind).toBe(kind);
});

it("cuts any text into clauses that lie in it, in order", () => {
  const piece = fc.constantFrom("I", "and", "but", "sold", ",", "(", "not", "1,200", "é", "🎉", "if", "what do i", "");
  const property = fc.property(fc.array(piece), (pieces) => {
    const sentence = pieces.join(" ");
    let from = 0;
    for (const { text, start, end } of clausesOf(sentence)) {
      expect(start).toBeGreaterThanOrEqual(from);
      expect(sentence.slice(start, end)).toBe(text);
      from = end;
    }
  });
  fc.assert(property, { seed: 14 });
});
