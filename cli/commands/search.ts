import { defineCommand, UsageError } from "../command.js";
import { explainNothing, limitFlag, lookFilter, lookFlags, showRecords } from "../looking.js";
import { chosenMethod, methodFlag, warnIfUnwritten } from "../method.js";
import { requireDb, withStore } from "../store.js";

export const command = defineCommand({
  usage: "WORDS --db DIR [options]",
  takesArguments: true,
  flags: {
    ...lookFlags,
    limit: { value: "N", help: "How many records to show (default: 10)" },
    method: methodFlag("Search with this memory method"),
    model: { value: "NAME", help: "The chat model of a method whose search uses one (default: RECOLLECT_MODEL)" },
    lexical: { help: "Search by words alone, which loads no model" },
  },
  examples: ['"the new flat" --db memory', "kayak --db memory --scope ana --speaker Tomas --json"],

  async run({ flags, args, ...context }) {
    const { terminal, signal } = context;
    const query = args.join(" ");
    if (!query.trim()) throw new UsageError('search needs some words: recollect search "the new flat" --db DIR.');
    const db = requireDb(flags.db, "search");
    const options = { k: limitFlag(flags.limit), filter: lookFilter(flags), timeZone: flags["time-zone"], signal };
    const method = await chosenMethod(flags, context);
    if (flags.model && !method)
      throw new UsageError("--model is for a memory method. Add --method NAME, or leave it out.");
    const embeddings = flags.lexical ? false : undefined;

    await withStore({ db, scope: flags.scope, embeddings, onWarning: terminal.warn }, async (store) => {
      if (method) await warnIfUnwritten(method.name, store, context);
      const memory = method ? await method.open(store) : store;
      const records = await memory.search(query, { ...options, now: new Date().toISOString() });
      if (flags.json) return terminal.printJson({ records });
      showRecords(records, flags, context);
      if (records.length === 0) await explainNothing(store, context);
    });
  },
});
