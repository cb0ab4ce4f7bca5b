import fc from "fast-check";
import { expect, test } from "vitest";
import { outline } from "./outline.js";

const FILLER = "It takes some care to get this right. ".repeat(9);
const REPLY = `Prune in winter. ${FILLER}
### Part 1: Tools
1. **Sharpen the saw**: ${FILLER}
   - Use a file
\`\`\`sh
# not a heading
\`\`\`
### Part 2: Cuts
Shall I list the varieties?`;

test.each([
  [2_000, REPLY],
  [
    200,
    "Prune in winter. It takes some care to get this right. … Tools; Sharpen the saw; Use a file; Cuts … Shall I list the varieties?",
  ],
  [75, "Prune in winter. … Tools; Cuts … Shall I list the varieties?"],
])("in %i characters, keeps the opening, the highest points and the question", (length, expected) => {
  expect(outline(REPLY, length)).toBe(expected);
});

test("is never longer than asked, and never splits a character", () => {
  const unit = fc.constantFrom("word", " ", ". ", "? ", "\n", "\n- ", "\n## ", ": ", "```", "🐈");
  fc.assert(
    fc.property(fc.string({ unit, size: "large" }), fc.integer({ min: 40, max: 200 }), (text, length) => {
      const cut = outline(text, length);
      return cut.length <= length && !/\p{Surrogate}/u.test(cut);
    }),
    { seed: 1 },
  );
});
