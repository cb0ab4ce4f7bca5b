/**
 * Puts bundles of multi-hop questions to one controller, each bundle as one question, over the pooled paragraphs.
 * Run: npx tsx scripts/measure-bundles.ts CONTROLLER --model NAME --judge NAME [--sizes 4,4,6,6,8,8] [--offset N]
 *      [--data PATH] [--prompt-tokens N] [--out FILE]
 */
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { z } from "zod";
import { answer } from "../answer.js";
import { cachedEmbeddings } from "../backends/stores/embedding-cache.js";
import { inMemory } from "../backends/stores/in-memory.js";
import { parse } from "../core/errors.js";
import { addCost, billTo, noCost, type SavedReply } from "../evals/cost.js";
import type { Question } from "../evals/datasets/dataset.js";
import { loadDataset } from "../evals/datasets/load.js";
import { Journal } from "../evals/journal.js";
import { verdictOn } from "../evals/judge.js";
import { evalModel } from "../evals/models.js";
import type { Cost } from "../evals/results.js";
import { select } from "../evals/selection.js";
import { type ControllerName, controllers } from "../graphs/runtime/registry.js";
import type { Reasoner } from "../models/judgment.js";
import { cacheFolder } from "../models/local/cache.js";
import { localEmbeddings } from "../models/local/embedder.js";

const text = { type: "string" } as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { model: text, judge: text, sizes: text, offset: text, data: text, "prompt-tokens": text, out: text },
});
const Whole = z.coerce.number<string>().int().nonnegative();
const Options = z.object({
  controller: z.enum(Object.keys(controllers) as ControllerName[]),
  model: z.string(),
  judge: z.string(),
  sizes: z.array(Whole.positive()).default([4, 4, 6, 6, 8, 8]),
  offset: Whole.default(0),
  data: z.string().default("hotpotqa"),
  "prompt-tokens": Whole.default(6_000),
  out: z.string().optional(),
});
const options = parse(Options, { ...values, controller: positionals[0], sizes: values.sizes?.split(",") }, "options");
const { controller, sizes, offset } = options;
const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);

/** One question that asks them all. The judge checks each part by itself. */
const bundle = (parts: Question[]): Question => ({
  id: parts.map(({ id }) => id).join("+"),
  type: "bundle",
  text: parts.map(({ text }, place) => `${place + 1}. ${text.trim()}`).join("\n"),
  now: parts[0]?.now,
  rubric: parts.map(({ answer }, place) => ({
    text: `Does it answer question ${place + 1} with ${JSON.stringify(answer)}, or with words that mean the same?`,
    expected: true,
  })),
  evidence: parts.flatMap(({ evidence }) => evidence),
  unanswerable: false,
});

const data = await loadDataset(options.data);
const [pool, ...others] = select(data, { sample: sum(sizes), offset, seed: 0 });
if (!pool || others.length > 0 || pool.questions.length < sum(sizes)) {
  throw new Error(`${options.data} must hold ${offset + sum(sizes)} questions about one pool of paragraphs.`);
}
const left = [...pool.questions];
const bundles = sizes.map((size) => bundle(left.splice(0, size)));

const saved = await new Journal<SavedReply>(
  join(cacheFolder(), "evals", data.hash.slice(0, 16), "replies.jsonl"),
).load();
const replies = { lasting: saved, passing: new Journal<SavedReply>() };
const { reasoner } = await evalModel(options.model, replies, options["prompt-tokens"]);
const judge = await evalModel(options.judge, replies);
const memory = inMemory({ embeddings: cachedEmbeddings(localEmbeddings()) });
await memory.add(pool.turns);

async function measure(question: Question) {
  const bills: Cost[] = [];
  const model: Reasoner = {
    ...reasoner,
    judge(...call) {
      const bill = noCost();
      bills.push(bill);
      return billTo(bill, () => reasoner.judge(...call));
    },
  };
  const result = await answer(question.text, memory, { controller, model, now: question.now });
  const cost = bills.reduce(addCost, noCost());
  const run = { question: question.id, result, cost, scores: {} };
  const verdict = await verdictOn(run, question, judge.reasoner, new AbortController().signal);
  if (verdict && !verdict.passed) throw new Error(`The judge failed: ${verdict.reason}`);
  const row = {
    questions: question.rubric?.length ?? 0,
    right: sum(verdict?.passed?.map(Number) ?? []),
    calls: cost.modelCalls,
    tokens: cost.inputTokens + cost.outputTokens,
    // A repair repeats its prompt, so a judgment's prompt is the mean of its requests.
    largestPrompt: Math.max(0, ...bills.map((bill) => Math.round(bill.inputTokens / (bill.modelCalls || 1)))),
    status: result.status,
  };
  return { row, question, result, verdict };
}

const runs = await Promise.all(bundles.map(measure));
console.table(runs.map(({ row }) => row));
console.log(`${controller}: ${sum(runs.map(({ row }) => row.right))} of ${sum(sizes)} right.`);
if (options.out) await writeFile(options.out, JSON.stringify(runs));
