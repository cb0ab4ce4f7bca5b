import { defineCommand } from "../command.js";
import { explainNothing, limitFlag, lookFilter, lookFlags, showRecords } from "../looking.js";
import { requireDb, withStore } from "../store.js";
import { safeLine } from "../text.js";

const PAGE = 50;

export const command = defineCommand({
  usage: "--db DIR [options]",
  flags: {
    ...lookFlags,
    limit: { value: "N", help: `How many records to show (default: ${PAGE})` },
    after: { value: "ID", help: "Begin after this record" },
  },
  examples: ["--db memory --scope ana", "--db memory --speaker Tomas --since 2025-06-01 --json"],

  async run({ flags, ...context }) {
    const { terminal, signal } = context;
    const db = requireDb(flags.db, "list");
    const [filter, limit = PAGE] = [lookFilter(flags), limitFlag(flags.limit)];

    await withStore({ db, scope: flags.scope, embeddings: false, onWarning: terminal.warn }, async (store) => {
      const [after] = flags.after ? await store.get([flags.after], { signal }) : [];
      if (flags.after && !after) throw new Error(`--after: this scope has no record "${flags.after}".`);
      const found = await store.scan(filter, { limit: limit + 1, after, signal });
      const records = found.slice(0, limit);
      const next = found.length > limit ? records.at(-1)?.id : undefined;
      if (flags.json) return terminal.printJson({ records, next });
      showRecords(records, flags, context);
      if (next)
        terminal.note(`There are more. Go on with --after ${safeLine(JSON.stringify(next))}, or raise --limit.`);
      if (records.length === 0) await explainNothing(store, context);
    });
  },
});
