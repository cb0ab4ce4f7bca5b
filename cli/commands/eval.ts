import { writeFile } from "node:fs/promises";
import { parse as parsePath, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { isMethodSpec } from "../../backends/methods/registry.js";
import { messageOf } from "../../core/errors.js";
import { splitOutside } from "../../core/split-outside.js";
import type { EvaluateOptions, Progress } from "../../evals/options.js";
import { controllers } from "../../graphs/runtime/registry.js";
import { defineCommand, UsageError, wholeFlag } from "../command.js";
import { fileFlags, readOptions } from "../files.js";
import { checkWritable } from "../output.js";
import { count, number } from "../text.js";
import { zoneFlag } from "../time.js";

const list = (values?: string[]) => values?.flatMap((value) => splitOutside(value, ",").map((item) => item.trim()));

const USE_TSX = "this Node cannot run that TypeScript. Run: npx tsx node_modules/.bin/recollect eval ...";

/** Node 20 runs no TypeScript, and later versions refuse some syntax and all of node_modules. */
const needsLoader = (path: string, error: unknown) =>
  /\.[cm]?ts$/.test(path) &&
  error instanceof Error &&
  "code" in error &&
  /^ERR_(UNKNOWN_FILE_EXTENSION|UNSUPPORTED_.*TYPE)/.test(String(error.code));

/** Names stay names. A module's path gives what `wrap` makes of its default export, or of the one called `key`. */
function withModules(values: string[] | undefined, key: string, wrap: (exported: unknown, name: string) => unknown) {
  const loading = list(values)?.map(async (value) => {
    if (isMethodSpec(value) || !/[/\\]|\.[cm]?[jt]s$/.test(value)) return value;
    const module = await import(pathToFileURL(resolve(value)).href).catch((cause: unknown) => {
      throw new Error(`Could not load ${value}: ${needsLoader(value, cause) ? USE_TSX : messageOf(cause)}`, { cause });
    });
    const exported: unknown = module[key] ?? module.default;
    if (!exported) throw new UsageError(`${value} exports nothing to evaluate. Export "${key}", or a default.`);
    return wrap(exported, parsePath(value).name);
  });
  return loading && Promise.all(loading);
}

function progressLine({ done, total, failed }: Progress): string {
  const share = Math.floor((100 * done) / total);
  return `Evaluating: ${number(done)} of ${count(total, "run")} (${share}%)${failed ? `, ${number(failed)} failed` : ""}`;
}

const several = { value: "LIST", multiple: true } as const;

export const command = defineCommand({
  usage: "(sample | locomo | longmemeval | temporal-memory | musique | hotpotqa | beam | PATH) [options]",
  takesArguments: true,
  flags: {
    controller: { ...several, help: `${Object.keys(controllers).join(", ")}, a module's path or none (default: auto)` },
    backend: {
      ...several,
      help: "memory (the default), lexical, lance, vector-store, a memory method (as kemem or pisa:guided) or a module's path",
    },
    baseline: { ...several, help: "bm25, vector, context, transcript or none (default: bm25,vector)" },
    model: { value: "NAME", help: "A chat model, or local (default: RECOLLECT_MODEL, else local)" },
    judge: { value: "NAME", help: "A chat model that grades the answers" },
    "prompt-tokens": { value: "N", help: "The prompt size that evidence is fitted to" },
    concurrency: { value: "N", help: "Questions open at once with a chat model or the judge (default: 8)" },
    sample: { value: "N", help: "Ask this many questions, stratified by type" },
    offset: { value: "N", help: "Pass over this many first, for a sample disjoint from an earlier one" },
    seed: { value: "N", help: "For the sample and the intervals (default: 0)" },
    conversation: { ...several, help: "Only these conversations" },
    type: { ...several, help: "Only these question types" },
    exclude: { value: "FILE", help: "Leave out the questions that this file lists" },
    moved: { help: "LoCoMo: add unanswerable questions, moved between conversations" },
    html: { value: "FILE", help: "Write the HTML report" },
    out: { value: "FILE", help: "Write the results as JSON" },
    json: { help: "Print the results as JSON instead of tables" },
    fresh: { help: "Start again rather than resume (saved model replies are still used)" },
    "no-cache": { help: "Neither read nor save answers, model replies and embeddings" },
    questions: { value: "FILE", help: "Your own questions; PATH is then the history that they are about" },
    "time-zone": { value: "ZONE", help: "The zone of that history's times and questions (default: UTC)" },
    ...fileFlags,
  },
  examples: [
    "sample --controller direct,memr3 --backend memory,lexical --html report.html",
    "locomo --sample 200 --model gpt-4o-mini --judge gpt-4o --out results.json",
    "chat.jsonl --questions questions.jsonl --backend memory,./my-store.js",
  ],

  async run({ flags, args, terminal, signal }) {
    const [source] = args;
    if (!source || args.length > 1) throw new UsageError("eval needs one data set. Try: recollect eval sample");
    const { questions, exclude, html, out } = flags;
    await checkWritable(html, [source, questions, exclude, out]);
    await checkWritable(out, [source, questions, exclude]);
    const read = { ...readOptions(flags, zoneFlag(flags["time-zone"])), signal, onWarning: terminal.warn };
    let resumed = 0;

    // `evaluate` checks the names, and whatever the modules hold.
    const options = {
      data: questions ? { history: source, questions, read } : source,
      controllers: (await withModules(flags.controller, "graph", (controller, name) => ({ name, controller })))?.filter(
        (one) => one !== "none",
      ),
      backends: await withModules(flags.backend, "open", (open, name) =>
        typeof open === "function" ? { name, open } : open,
      ),
      baselines: list(flags.baseline)?.filter((name) => name !== "none"),
      model: flags.model,
      judge: flags.judge,
      promptTokens: wholeFlag("prompt-tokens", flags["prompt-tokens"]),
      concurrency: wholeFlag("concurrency", flags.concurrency),
      sample: wholeFlag("sample", flags.sample),
      offset: wholeFlag("offset", flags.offset),
      seed: wholeFlag("seed", flags.seed),
      conversations: list(flags.conversation),
      types: list(flags.type),
      exclude,
      moved: flags.moved,
      fresh: flags.fresh,
      cache: !flags["no-cache"],
      signal,
      onProgress(progress) {
        resumed = progress.resumed;
        terminal.progress(progressLine(progress));
      },
    } as EvaluateOptions;

    const [{ evaluate, htmlReport }, { renderEvaluation, troublesOf }] = await Promise.all([
      import("../../evals/index.js"),
      import("../eval-tables.js"),
    ]);
    const evaluation = await evaluate(options);
    if (out) await writeFile(out, `${JSON.stringify(evaluation)}\n`);
    if (html) await writeFile(html, htmlReport(evaluation));
    if (flags.json) terminal.printJson(evaluation);
    else terminal.print(renderEvaluation(evaluation, terminal.out));

    if (resumed > 0)
      terminal.note(`Kept ${count(resumed, "run")} from an interrupted evaluation (--fresh redoes them).`);
    for (const path of [out, html]) if (path) terminal.note(`Wrote ${path}.`);
    const { warnings, failures } = troublesOf(evaluation);
    for (const message of warnings) terminal.warn({ code: "EVALUATION", message });
    if (failures) throw new Error(failures);
  },
});
