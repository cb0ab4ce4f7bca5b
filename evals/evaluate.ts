import { setMaxListeners } from "node:events";
import { createRequire } from "node:module";
import { join } from "node:path";
import pLimit from "p-limit";
import { checkMethodSpec, isMethodSpec } from "../backends/methods/registry.js";
import { nameOf } from "../backends/stores/embedder.js";
import { cachedEmbeddings } from "../backends/stores/embedding-cache.js";
import { parse, RecollectError } from "../core/errors.js";
import { compact, toIso } from "../core/fields.js";
import { contentId } from "../core/turn.js";
import { cacheFolder } from "../models/local/cache.js";
import { localEmbeddings } from "../models/local/embedder.js";
import { assemble } from "./assemble.js";
import type { SavedReply } from "./cost.js";
import { questionsOf } from "./datasets/dataset.js";
import { loadDataset } from "./datasets/load.js";
import { Journal } from "./journal.js";
import { verdictOn } from "./judge.js";
import { type Contender, contenders as listContenders } from "./matrix.js";
import { evalModel } from "./models.js";
import { type EvaluateOptions, Options } from "./options.js";
import type { Evaluation, Run, Settings } from "./results.js";
import { type Entry, type Job, runAll } from "./runner.js";
import { readExclusions, select } from "./selection.js";
import { warmUp } from "./warm-up.js";

const { version }: { version: string } = createRequire(import.meta.url)("recollect/package.json");

const needsChat = (what: string) =>
  new RecollectError("MODEL_REQUIRED", `${what} needs a chat model. Name one, or leave it out.`);

/** Reads the data and readies the models, so that a mistake in any option shows before any work is done. */
async function prepare(options: Options) {
  const { conversations: only, types, sample, offset, seed, promptTokens, budget } = options;
  const contenders = listContenders(options);
  for (const given of options.backends)
    if (typeof given === "string" && isMethodSpec(given)) await checkMethodSpec(given);
  const data = await loadDataset(options.data, options);
  const exclude = typeof options.exclude === "string" ? await readExclusions(options.exclude) : options.exclude;
  const selection = { conversations: only, types, exclude, sample, offset, seed };
  const conversations = select(data, selection);

  const saved = (name: string) =>
    options.cache ? join(cacheFolder(), "evals", data.hash.slice(0, 16), `${name}.jsonl`) : undefined;
  const passing = new Journal<SavedReply>(saved("unnamed-replies"));
  if (options.fresh) passing.discard();
  const replies = { lasting: await new Journal<SavedReply>(saved("replies")).load(), passing: await passing.load() };
  const model = await evalModel(options.model, replies, promptTokens);
  const judge = options.judge === undefined ? undefined : await evalModel(options.judge, replies);
  const local = model.reasoner.kind === "local";
  if (judge?.reasoner.kind === "local") throw needsChat("The judge");
  if (local && contenders.some(({ retrieves }) => !retrieves)) throw needsChat("The transcript baseline");
  const embedder = options.embeddings ?? localEmbeddings();

  const crossed = contenders.filter(({ backend }) => backend !== undefined);
  const measured = compact({
    controllers: [...new Set(crossed.map(({ controller }) => controller))],
    backends: [...new Set(crossed.flatMap(({ backend }) => backend ?? []))],
    baselines: options.baselines,
    model: model.name,
    embeddings: await nameOf(embedder),
    promptTokens: model.reasoner.promptTokens,
    budget,
    ...selection,
  });
  const journal = new Journal<Entry>(saved(`run-${contentId(version, measured)}`));
  if (options.fresh) journal.discard();
  await journal.load();

  // The local models keep the processor busy, so answering several questions at once would only spoil the latencies.
  const concurrency = local ? 1 : options.concurrency;
  const settings: Settings = compact({ ...measured, judge: judge?.name, concurrency });
  const embeddings = options.cache ? cachedEmbeddings(embedder) : embedder;
  const job = { conversations, contenders, model: model.reasoner, embeddings, concurrency, journal };
  return { data, settings, job, judge: judge?.reasoner, provisional: [journal, passing] };
}

/** Runs every controller on every backend, beside the baselines, and scores them. See docs/evaluation.md. */
export async function evaluate(given: EvaluateOptions): Promise<Evaluation> {
  const options = parse(Options, given, "options");
  const { signal, onProgress } = options;
  const { data, settings, job, judge, provisional } = await prepare(options);
  signal?.throwIfAborted();

  const stop = new AbortController();
  const cancel = () => stop.abort(signal?.reason);
  setMaxListeners(0, stop.signal);
  signal?.addEventListener("abort", cancel);

  const runs = new Map<Contender, Run[]>(job.contenders.map((contender) => [contender, []]));
  const progress = { total: questionsOf(job).length * runs.size, done: 0, failed: 0, resumed: 0 };
  const judgeSlot = pLimit(options.concurrency);
  const judging: Promise<void>[] = [];
  const onRun: Job["onRun"] = (run, question, contender, resumed) => {
    const record = (verdict?: Run["verdict"]) => {
      runs.get(contender)?.push(compact({ ...run, verdict }));
      progress.done++;
      progress.failed += Number(!run.result);
      progress.resumed += Number(resumed);
      onProgress?.({ ...progress });
    };
    if (!judge) return record();
    const verdict = judgeSlot(verdictOn, run, question, judge, stop.signal);
    judging.push(verdict.then(record).catch((error) => stop.abort(error)));
  };

  try {
    onProgress?.({ ...progress });
    await runAll({ ...job, stop, onRun, warmUp: () => warmUp(options, job.model, job.embeddings) });
  } finally {
    await Promise.all(judging);
    signal?.removeEventListener("abort", cancel);
  }
  stop.signal.throwIfAborted();
  const scored = assemble(data, settings, job, runs);
  // Only an interrupted evaluation resumes. Answers that outlived it would hide changes to the code under test.
  for (const journal of provisional) journal.discard();
  return { format: 1, version, finished: toIso(Date.now()), ...scored };
}
