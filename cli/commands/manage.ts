import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import type { Operation } from "../../controllers/text2mem/operations.js";
import { messageOf } from "../../core/errors.js";
import type { Managed } from "../../manage.js";
import { changedRecords, renderManaged } from "../changes.js";
import { type Context, defineCommand, UsageError } from "../command.js";
import { storeFlags, withStore } from "../store.js";
import { timeFlag, zoneFlag } from "../time.js";

/** A list of operations, a single one, or the whole output of `--dry-run --json`. `manage` validates them. */
async function readPlan(path: string, { terminal, signal }: Context): Promise<Operation[]> {
  const [{ decode }, { unreadable }] = await Promise.all([
    import("../../ingest/decode.js"),
    import("../../ingest/source.js"),
  ]);
  const name = path === "-" ? "standard input" : path;
  const bytes = () => (path === "-" ? terminal.stdin : createReadStream(path));
  const json = await text(decode({ name, path, bytes }, { signal })).catch((cause) => {
    throw unreadable(name, cause);
  });
  try {
    const plan = JSON.parse(json);
    return [plan?.operations ?? plan].flat();
  } catch (error) {
    throw new Error(`${name}: is not JSON (${messageOf(error)}). Write a list like [{ "op": "demote", … }].`);
  }
}

/** Anything but yes is no, and so is the end of the input. */
async function agrees(question: string, { terminal: { stdin, stdout }, signal }: Context): Promise<boolean> {
  stdout.write(`${question} [y/N] `);
  const lines = createInterface({ input: stdin, signal });
  const { value = "" } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  return /^y(es)?$/i.test(value.trim());
}

const isTerminal = (stream: object) => "isTTY" in stream && stream.isTTY === true;

export const command = defineCommand({
  usage: '("REQUEST" | --plan FILE | --due) (--db DIR | --sample) [options]',
  takesArguments: true,
  flags: {
    plan: { value: "FILE", help: "Run operations from a JSON file (- for stdin)" },
    due: { help: "Only fire the expiries and reminders whose time has come" },
    ...storeFlags,
    sample: { help: "Try it on a copy of the bundled history, which is not kept" },
    "dry-run": { help: "Show the changes, and write nothing" },
    yes: { help: "Allow destructive and broad changes without asking" },
    model: { value: "NAME", help: "A chat model, or local (default: RECOLLECT_MODEL, else local)" },
    actor: { value: "NAME", help: "Who is acting (default: the store's owner)" },
    now: { value: "TIME", help: "When the request is made (default: the clock)" },
    "time-zone": { value: "ZONE", help: "Where it is made (default: UTC)" },
    lexical: { help: "Search by words alone, with no vectors" },
    json: { help: "Print the whole result as JSON" },
  },
  examples: [
    '"archive everything about the old flat" --sample',
    '"delete what Tomas said before April" --db memory --dry-run --json > plan.json',
    "--plan plan.json --db memory --yes",
  ],

  async run({ flags, args, ...context }) {
    const { terminal, signal } = context;
    const { db, scope, sample, plan, model, actor, json } = flags;
    const words = args.join(" ").trim();
    if ([words, plan, flags.due].filter(Boolean).length !== 1) {
      throw new UsageError('manage needs exactly one of: a request such as "archive t11", --plan FILE or --due.');
    }
    if (Boolean(db) === Boolean(sample)) throw new UsageError("manage needs exactly one memory: --db DIR or --sample.");
    if (scope && !db) throw new UsageError("--scope names a part of a store. Add --db DIR, or leave it out.");
    const timeZone = zoneFlag(flags["time-zone"]);
    const now = timeFlag("--now", flags.now, timeZone)?.toJSDate();
    const request = plan ? await readPlan(plan, context) : words || [];

    let isShown = false;
    function show(result: Managed): void {
      const lines = isShown ? [] : renderManaged(result, { style: terminal.out, timeZone });
      if (lines.length > 0) terminal.print(lines);
      for (const warning of result.warnings) terminal.warn(warning);
      for (const risk of isShown || result.status === "applied" ? [] : result.risks) terminal.note(`Note: ${risk}.`);
      isShown = true;
    }
    function ask(preview: Managed): Promise<boolean> {
      show(preview);
      return agrees(`Change ${changedRecords(preview)}?`, context);
    }
    const canAsk = !json && plan !== "-" && isTerminal(terminal.stdin) && isTerminal(terminal.stdout);
    const confirm = flags.yes ?? (canAsk && ask);

    const embeddings = flags.lexical ? false : undefined;
    await withStore({ db, scope, embeddings, onWarning: terminal.warn }, async (store) => {
      if (sample) await store.add(await (await import("../../ingest/sample.js")).sampleHistory(), { signal });
      const { manage } = await import("../../manage.js");
      const dryRun = flags["dry-run"];
      const result = await manage(request, store, { model, actor, now, timeZone, dryRun, confirm, signal });

      if (json) terminal.printJson(result);
      else show(result);
      if (result.status === "unconfirmed") {
        throw new Error(`Nothing was changed.${canAsk ? "" : " This needs confirmation: run it again with --yes."}`);
      }
      if (json || (result.changes.length === 0 && result.records.length > 0)) return;
      if (result.status === "unchanged") return terminal.print(["Nothing was changed."]);
      terminal.print([`${dryRun ? "Would change" : "Changed"} ${changedRecords(result)}.`]);
    });
  },
});
