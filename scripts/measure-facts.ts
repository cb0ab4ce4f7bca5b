/**
 * Measures memory methods under `direct`, beside the plain store. One model writes their records, and another, or none,
 * answers, so a method can be scored with no key at question time.
 * Run: npx tsx scripts/measure-facts.ts DATA METHOD... --writer NAME [--model NAME|none] [--type sh] [--out FILE]
 */
import { writeFile } from "node:fs/promises";
import { parseArgs } from "node:util";
import { z } from "zod";
import { METHOD_NAMES, withMethod } from "../backends/methods/registry.js";
import { inMemory } from "../backends/stores/in-memory.js";
import { noAnswer } from "../controllers/shared/draft.js";
import { parse } from "../core/errors.js";
import type { EvalBackend } from "../evals/backends.js";
import { evaluate } from "../evals/evaluate.js";
import { METRICS } from "../evals/scores.js";
import type { Reasoner } from "../models/judgment.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    writer: { type: "string" },
    model: { type: "string", default: "local" },
    type: { type: "string", multiple: true },
    sample: { type: "string" },
    /** Leaves the plain store out. */
    alone: { type: "boolean", default: false },
    out: { type: "string" },
  },
});
const [data = "", ...names] = positionals;

const methods = parse(z.array(z.enum(METHOD_NAMES)), names, "methods").map(
  (name): EvalBackend => ({
    name,
    async open({ turns, embeddings, signal }) {
      const store = inMemory({ embeddings });
      await store.add(turns);
      const memory = await withMethod(name, store, { model: values.writer });
      const { modelCalls, inputTokens, outputTokens } = (await memory.flush({ signal })).usage;
      console.log(`${name} ingestion: ${modelCalls} calls, ${inputTokens + outputTokens} tokens`);
      return memory;
    },
  }),
);

/** Answers nothing. The evidence is then what any chat model would be shown, and its recall costs no call. */
const unanswering: Reasoner = {
  kind: "chat",
  judge: async (judgment, input) =>
    judgment.chat?.(input) ?? judgment.output.parse({ ...noAnswer(), calculation: null }),
};

const evaluation = await evaluate({
  data,
  controllers: ["direct"],
  backends: values.alone ? methods : ["memory", ...methods],
  baselines: [],
  model: values.model === "none" ? unanswering : values.model,
  types: values.type,
  sample: values.sample === undefined ? undefined : Number(values.sample),
  concurrency: 30,
  fresh: true,
});
if (values.out) await writeFile(values.out, JSON.stringify(evaluation));

for (const { name, rows } of evaluation.cells) {
  for (const { name: type, questions, figures } of rows) {
    const shown = (["exact", "wrongAnswered", "answered", "recall10", "allGold10"] as const).flatMap((metric) =>
      figures[metric] ? `${METRICS[metric].label} ${(100 * figures[metric].value).toFixed(1)}` : [],
    );
    console.log(`${name}, ${type} (${questions}): ${shown.join(", ")}`);
  }
}
