/**
 * Measures one memory method on the first sessions of a LoCoMo conversation, beside the plain store.
 * Run: RECOLLECT_MODEL=NAME npx tsx scripts/measure-methods.ts METHOD [--data locomo10.json] [--dump FILE]
 */
import { writeFile } from "node:fs/promises";
import { parseArgs } from "node:util";
import { z } from "zod";
import { extractFacts } from "../backends/methods/parts/facts.js";
import { Host } from "../backends/methods/parts/host.js";
import { View } from "../backends/methods/parts/view.js";
import { METHOD_NAMES, withMethod } from "../backends/methods/registry.js";
import { cachedEmbeddings } from "../backends/stores/embedding-cache.js";
import { inMemory } from "../backends/stores/in-memory.js";
import type { Memory } from "../core/backend.js";
import { parse } from "../core/errors.js";
import { type MemoryRecord, STATUSES } from "../core/record.js";
import { estimateTokens, Meter, type Usage } from "../core/usage.js";
import { loadDataset } from "../evals/datasets/load.js";
import { mean, recall, sourceTurns } from "../evals/metrics.js";
import { renderSections } from "../models/chat/sections.js";
import type { Reasoner } from "../models/judgment.js";
import { localEmbeddings } from "../models/local/embedder.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    data: { type: "string", default: "locomo" },
    conversation: { type: "string", default: "0" },
    sessions: { type: "string", default: "4" },
    /** The method's own options, as JSON. */
    options: { type: "string", default: "{}" },
    /** A cap on the model calls of ingestion. */
    calls: { type: "string" },
    /** Writes the derived records here, one a line. */
    dump: { type: "string" },
  },
});
const name = parse(z.enum(METHOD_NAMES), positionals[0], "method");

const conversation = (await loadDataset(values.data)).conversations[Number(values.conversation)];
if (!conversation) throw new Error(`${values.data} has no conversation ${values.conversation}.`);
const sessions = [...new Set(conversation.turns.map(({ session }) => session))].slice(0, Number(values.sessions));
const turns = conversation.turns.filter(({ session }) => sessions.includes(session));
const questions = conversation.questions.filter(
  ({ evidence }) => evidence.length > 0 && evidence.every((gold) => turns.some(({ id }) => id === gold)),
);

const DEPTHS = [3, 5, 10];

async function recalls(memory: Memory): Promise<string> {
  const found = await Promise.all(questions.map(({ text, now }) => memory.search(text, { k: 25, now })));
  const at = (k: number) =>
    mean(questions.map(({ evidence }, index) => recall(sourceTurns(found[index] ?? []), evidence, k)));
  return DEPTHS.map((k) => `recall@${k} ${(100 * at(k)).toFixed(1)}`).join(", ");
}

const cost = ({ modelCalls, inputTokens, outputTokens }: Usage) =>
  `${modelCalls} calls, ${inputTokens + outputTokens} tokens (${inputTokens} in, ${outputTokens} out)`;

function line({ id, kind, status = "active", sources, text, tags = [], links, payload }: MemoryRecord): string {
  const details = JSON.stringify({ tags: tags.slice(2), links, payload });
  return `${id} ${kind} ${status} [${sources.join(" ")}] ${JSON.stringify(text)} ${details}\n`;
}

const store = inMemory({ embeddings: cachedEmbeddings(localEmbeddings()) });
await store.add(turns);
console.log(`${conversation.id}: ${sessions.length} sessions, ${turns.length} turns, ${questions.length} questions`);
console.log(`plain store: ${await recalls(store)}`);

// What extracting from each turn alone would send, without its replies or any reconciling: a floor on that cost.
const meter = new Meter({});
const counting: Reasoner = {
  kind: "chat",
  async judge(judgment, input) {
    meter.spend({ inputTokens: estimateTokens(judgment.prompt + renderSections(judgment.show?.(input) ?? {})) });
    return judgment.output.parse({ facts: [] });
  },
};
const view = new View(new Host("floor", { model: counting }).setting(store));
for (const turn of await store.scan()) await extractFacts([turn], view);
console.log(`extracting from every turn: at least ${meter.usage.inputTokens} tokens`);

const memory = await withMethod(name, store, JSON.parse(values.options));
try {
  await memory.flush({ budget: values.calls === undefined ? {} : { modelCalls: Number(values.calls) } });
} finally {
  const derived = await memory.scan({ status: STATUSES, not: { kind: ["turn", "progress"] } });
  if (values.dump) await writeFile(values.dump, derived.map(line).join(""));
  const kinds = derived.map(({ kind, status = "active" }) => (status === "active" ? kind : `${kind} (${status})`));
  const counts = [...new Set(kinds)].map((kind) => `${kinds.filter((one) => one === kind).length} ${kind}`);
  console.log(`${name} ingestion: ${cost(memory.usage())}; stored ${counts.join(", ") || "nothing"}`);
}
const ingestion = memory.usage();
console.log(`${name}: ${await recalls(memory)}; ${memory.usage().modelCalls - ingestion.modelCalls} calls to search`);
