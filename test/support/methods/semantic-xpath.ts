import { termShare } from "../../../backends/methods/semantic-xpath/scorer.js";
import type { Script, Shown } from "./scripted.js";

export const options = { relevance: termShare };

export const pairs = (attributes: object) => Object.entries(attributes).map(([name, value]) => ({ name, value }));

/** An artifact for each statement. */
export const script: Script = {
  edit_tree: ({ turns }: { turns: Shown[] }) => ({
    edits: turns
      .filter(({ text }) => !text.endsWith("?"))
      .map(({ n, text }) => ({
        op: "insert",
        n: 1_000 + n,
        parent: null,
        before: null,
        type: "Plan",
        attributes: pairs({ name: text }),
        turns: [n],
      })),
  }),
};
