// Learns ConMem's cards from `direct`'s runs on half of a data set's conversations, and then sets `direct` beside itself
// with those cards on the other half.
// Run: RECOLLECT_MODEL=NAME npx tsx scripts/measure-hints.ts [--data locomo] [--learn 16] [--test 32] [--out FILE]

import { writeFile } from "node:fs/promises";
import { parseArgs } from "node:util";
import { loadDataset } from "../evals/datasets/load.js";
import { evaluate } from "../evals/evaluate.js";
import { direct } from "../graphs/direct.js";
import { withHints } from "../graphs/runtime/with-hints.js";
import { inMemory } from "../index.js";
import { conmem } from "../nodes/conmem/conmem.js";

const { data, learn, test, out } = parseArgs({
  options: {
    data: { type: "string", default: "locomo" },
    learn: { type: "string", default: "16" },
    test: { type: "string", default: "32" },
    out: { type: "string" },
  },
}).values;

const ids = (await loadDataset(data, {})).conversations.map(({ id }) => id);
const half = (odd: number) => ({
  data,
  conversations: ids.filter((_, place) => place % 2 === odd),
  baselines: [],
  concurrency: 32,
});

const cards = conmem(inMemory());
const taught = await evaluate({ ...half(0), sample: Number(learn), controllers: [direct()] });
console.log(await cards.learn(taught));

const controllers = [direct(), withHints(direct(), cards)];
const tested = await evaluate({ ...half(1), sample: Number(test), controllers });
const hints = await Promise.all(tested.questions.map(({ text }) => cards.hints(text)));
if (out) await writeFile(out, JSON.stringify({ taught, cards: await cards.list(), hints, tested }));

console.log(`${hints.filter(({ length }) => length > 0).length} of ${hints.length} questions had hints.`);
for (const { name, rows } of tested.cells) {
  for (const metric of ["f1", "rightUnknown", "wrongUnknown", "inputTokens"] as const) {
    console.log(name, metric, JSON.stringify(rows[0]?.figures[metric]));
  }
}
