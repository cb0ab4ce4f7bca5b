import { setFlagsFromString } from "node:v8";
import type { Store } from "../../core/backend.js";
import type { Loaded, Survey } from "../../ingest/load.js";
import { defineCommand, UsageError, wholeFlag } from "../command.js";
import { checkFiles, fileFlags, readOptions, skippedLine, totalSkipped } from "../files.js";
import { chosenMethod, flushedLine, methodFlag, requireChatModel, workThrough } from "../method.js";
import { renderRecords } from "../render.js";
import { requireDb, storeFlags, withStore } from "../store.js";
import type { Style } from "../terminal.js";
import { columns, count, number, safeLine, shorten } from "../text.js";
import { zoneFlag } from "../time.js";

function skipRows({ skipped }: Survey, style: Style): string[] {
  const reasons = Object.entries(skipped).sort(([, a], [, b]) => b.count - a.count);
  const width = number(reasons[0]?.[1].count ?? 0).length;
  return columns(
    reasons.map(([reason, { count, first }]) => [
      `${number(count).padStart(width)}  ${reason}`,
      style.dim(`${count > 1 ? "first at " : ""}${safeLine(first)}`),
    ]),
  );
}

const outcome = ({ added, alreadyHad, replaced, erased }: Loaded) =>
  `Added ${number(added)}, already had ${number(alreadyHad)}, replaced ${number(replaced)}` +
  (erased ? `, left out ${number(erased)} erased` : "");

export const command = defineCommand({
  usage: "FILE... --db DIR [options]",
  takesArguments: true,
  flags: {
    ...storeFlags,
    "time-zone": { value: "ZONE", help: "The zone of times that name none (default: UTC)" },
    ...fileFlags,
    lexical: { help: "Store without vectors, which is far faster. Later searches fill them in" },
    "skip-erased": { help: "Leave out turns that were erased from this store" },
    method: methodFlag("Then have a memory method write its records (needs no FILE)"),
    model: { value: "NAME", help: "The method's chat model (default: RECOLLECT_MODEL)" },
    "max-calls": { value: "N", help: "Stop the method after this many model calls" },
    "dry-run": { help: "Check the files and show their first turns, without a store" },
    json: { help: "Print the counts as JSON" },
  },
  examples: ["chatgpt-export.zip --db memory", "chat.txt --db memory --scope ana --time-zone Europe/Lisbon"],

  async run({ flags, args, ...context }) {
    const { terminal } = context;
    const { model, scope } = flags;
    const method = await chosenMethod(flags, context);
    if (args.length === 0 && (!method || flags["dry-run"])) {
      throw new UsageError("import needs a file, a zip, a folder, or - for standard input.");
    }
    if (!method && (model ?? flags["max-calls"]) !== undefined) {
      throw new UsageError("--model and --max-calls are for a memory method. Add --method NAME, or leave them out.");
    }
    const db = flags["dry-run"] ? undefined : requireDb(flags.db, "import");
    const budget = { modelCalls: wholeFlag("max-calls", flags["max-calls"]) };
    if (method && db) await requireChatModel(method.name, model);
    const settings = { db, scope, embeddings: flags.lexical ? (false as const) : undefined, onWarning: terminal.warn };
    const derive = async (store: Store) => method && workThrough(await method.open(store), context, budget);
    if (args.length === 0) {
      const flushed = await withStore(settings, derive);
      if (flags.json) return terminal.printJson({ method: flushed });
      return terminal.print(method && flushed ? [flushedLine(method.name, flushed)] : []);
    }

    const timeZone = zoneFlag(flags["time-zone"]);
    // On a large machine V8 lets garbage grow to four times the live heap, which is hundreds of megabytes here.
    setFlagsFromString("--heap-growing-percent=30");
    const files = await checkFiles(args, readOptions(flags, timeZone), context);
    if (files.entries === 0) {
      const skipped = skippedLine(files);
      throw new Error(`${args.join(", ")}: holds no turns.${skipped ? ` Skipped ${skipped}.` : ""}`);
    }
    for (const warning of files.warnings) terminal.warn(warning);

    const fill = async (store: Store) => [await files.into(store, flags["skip-erased"]), await derive(store)] as const;
    const [loaded, flushed] = db === undefined ? [] : await withStore({ ...settings, create: true }, fill);
    if (loaded?.replaced) {
      const message = `${count(loaded.replaced, "stored record")} had the same id and other content. To keep both in future, pass --new-ids.`;
      files.warnings.push({ code: "TURN_REPLACED", message });
    }
    for (const warning of files.warnings) terminal.warn(warning);

    const { entries: read, skipped: reasons, warnings } = files;
    const counts = { read, ...loaded, skipped: totalSkipped(files), reasons, warnings, method: flushed };
    if (flags.json) return terminal.printJson(counts);
    const metadata = [...files.metadata].map((name) => shorten(safeLine(name), 30)).join(", ");
    const opening = loaded ? [] : files.opening.map((entry) => ("turn" in entry ? entry.turn : entry.record));
    terminal.print([
      ...renderRecords(opening, { style: terminal.out, timeZone }),
      terminal.out.bold(
        `${loaded ? outcome(loaded) : `Read ${number(read)}`}, skipped ${number(totalSkipped(files))}.`,
      ),
      ...skipRows(files, terminal.out),
      ...(metadata ? [terminal.out.dim(`Kept as metadata, which is not searched: ${metadata}`)] : []),
      ...(method && flushed ? [flushedLine(method.name, flushed)] : []),
    ]);
  },
});
