import { defineCommand, UsageError } from "../command.js";
import { explainNothing, limitFlag, lookFilter, lookFlags, showRecords } from "../looking.js";
import { requireDb, withStore } from "../store.js";

export const command = defineCommand({
  usage: "WORDS --db DIR [options]",
  takesArguments: true,
  flags: {
    ...lookFlags,
    limit: { value: "N", help: "How many records to show (default: 10)" },
    lexical: { help: "Search by words alone, which loads no model" },
  },
  examples: ['"the new flat" --db memory', "kayak --db memory --scope ana --speaker Tomas --json"],

  async run({ flags, args, ...context }) {
    const { terminal, signal } = context;
    const query = args.join(" ");
    if (!query.trim()) throw new UsageError('search needs some words: recollect search "the new flat" --db DIR.');
    const db = requireDb(flags.db, "search");
    const options = { k: limitFlag(flags.limit), filter: lookFilter(flags), timeZone: flags["time-zone"], signal };
    const embeddings = flags.lexical ? false : undefined;

    await withStore({ db, scope: flags.scope, embeddings, onWarning: terminal.warn }, async (store) => {
      const records = await store.search(query, { ...options, now: new Date().toISOString() });
      if (flags.json) return terminal.printJson({ records });
      showRecords(records, flags, context);
      if (records.length === 0) await explainNothing(store, context);
    });
  },
});
