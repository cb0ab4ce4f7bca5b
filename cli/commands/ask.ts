import { writeFile } from "node:fs/promises";
import { parse } from "../../core/errors.js";
import { Query } from "../../core/fields.js";
import { type ControllerName, controllers } from "../../graphs/runtime/registry.js";
import { samplePath } from "../../ingest/sample.js";
import { defineCommand, UsageError } from "../command.js";
import { checkFiles, fileFlags, readOptions, skippedLine } from "../files.js";
import { chosenMethod, methodFlag, requireChatModel, warnIfUnwritten, workThrough } from "../method.js";
import { checkWritable } from "../output.js";
import { renderAnswer } from "../render.js";
import { scopeLabel, storeFlags, withStore } from "../store.js";
import { timeFlag, zoneFlag } from "../time.js";
import { replayOf, runAsked, traceFlags } from "../trace.js";

export const command = defineCommand({
  usage: '"QUESTION" (--from FILE | --db DIR | --sample) [options]',
  takesArguments: true,
  flags: {
    from: { value: "FILE", multiple: true, help: "Read a file, zip or folder for this question only (- for stdin)" },
    sample: { help: "Ask about the bundled history of Ana and Tomas" },
    ...storeFlags,
    controller: { value: "NAME", choices: Object.keys(controllers) as ControllerName[], help: "Who answers" },
    method: methodFlag("Search with this memory method"),
    model: { value: "NAME", help: "A chat model, or local (default: RECOLLECT_MODEL, else local)" },
    now: { value: "TIME", help: "When the question is asked (default: the clock)" },
    "time-zone": { value: "ZONE", help: "Where it is asked, and the zone of a file's times (default: UTC)" },
    lexical: { help: "Search by words alone, with no vectors. Local models still read what is found" },
    "no-cache": { help: "Neither read nor save the vectors of --from's turns" },
    steps: { help: "Show what the controller did" },
    html: { value: "FILE", help: "Also save the answer, its steps and its evidence as a page" },
    ...traceFlags,
    json: { help: "Print the whole result as JSON" },
    ...fileFlags,
  },
  examples: ['"When did Ana adopt her cat?" --sample --steps', '"What did we decide?" --from chat.txt'],

  async run({ flags, args, ...context }) {
    const { terminal, signal } = context;
    const { db, scope, from, sample, controller, model } = flags;
    const replay = await replayOf(flags, args);
    if (!replay && !args.join("").trim())
      throw new UsageError('ask needs a question: recollect ask "What did Ana buy?" --sample');
    if ([db, from, sample].filter(Boolean).length !== 1) {
      throw new UsageError("ask needs exactly one memory: --from FILE, --db DIR or --sample.");
    }
    if (scope && !db) throw new UsageError("--scope names a part of a store. Add --db DIR, or leave it out.");
    const question = replay?.question ?? parse(Query, args.join(" "), "The question");
    const timeZone = zoneFlag(flags["time-zone"] ?? replay?.timeZone);
    const now = timeFlag("--now", flags.now, timeZone)?.toJSDate();

    const method = await chosenMethod(flags, context);
    await checkWritable(flags.html, [...(from ?? []), flags.replay]);
    await checkWritable(flags["save-trace"], [...(from ?? []), flags.replay, flags.html]);

    // A missing key should not come to light only after a long file has been indexed.
    await (await import("../../models/reasoner.js")).resolveReasoner(model);
    if (method && !db) await requireChatModel(method.name, model);
    const paths = sample ? [samplePath()] : from;
    const files = paths && (await checkFiles(paths, readOptions(flags, timeZone), context));
    const skipped = files && skippedLine(files);
    if (skipped) terminal.note(`Skipped ${skipped}.`);
    if (files?.entries === 0) throw new Error(`${paths?.join(", ")}: holds no turns to ask about.`);

    const forFiles = async () => (await import("../vector-cache.js")).embeddingsForFiles(flags["no-cache"]);
    const embeddings = flags.lexical ? false : from && (await forFiles());
    await withStore({ db, scope, embeddings, onWarning: terminal.warn }, async (store) => {
      await files?.into(store);
      if (db && (await store.scan({}, { limit: 1, signal })).length === 0) {
        const where = scope
          ? `The scope ${scopeLabel(scope)} is empty. Check its name.`
          : "The store has no turns outside scopes.";
        terminal.warn({ code: "EMPTY_MEMORY", message: scope ? where : `${where} Import some, or pass --scope.` });
      }
      const memory = await method?.open(store);
      if (memory && !db) await workThrough(memory, context);
      if (method && db) await warnIfUnwritten(method.name, store, context);
      const written = memory?.usage();
      terminal.progress("Searching…");
      const options = { controller, model, now, timeZone, signal };
      const result = await runAsked(replay ?? question, memory ?? store, options, flags["save-trace"]);
      // A guided search calls the model too.
      for (const field of ["modelCalls", "inputTokens", "outputTokens"] as const) {
        result.usage[field] += (memory?.usage()[field] ?? 0) - (written?.[field] ?? 0);
      }
      result.warnings.unshift(...(files?.warnings ?? []));

      if (flags.html) {
        await writeFile(flags.html, (await import("../../evals/report/html.js")).htmlRun(question, result));
        terminal.note(`Wrote ${flags.html}.`);
      }
      if (flags.json) return terminal.printJson(result);
      const cited = await store.get(result.citations.map(({ id }) => id));
      terminal.print(renderAnswer(result, cited, { style: terminal.out, timeZone, steps: flags.steps }));
      for (const warning of result.warnings) terminal.warn(warning);
    });
  },
});
