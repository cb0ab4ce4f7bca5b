import type { ScopedStore } from "../../core/backend.js";
import type { Filter } from "../../core/filter.js";
import { STATUSES } from "../../core/record.js";
import { type Context, defineCommand, type Flags, UsageError, type Values } from "../command.js";
import { filterFlags, filterOf } from "../filter.js";
import { renderRecords } from "../render.js";
import { requireDb, scopeLabel, storeFlags, withStore } from "../store.js";
import { count, safeLine } from "../text.js";

const forgetFlags = {
  ...storeFlags,
  ...filterFlags,
  all: { help: "Everything in one scope, or without --scope everything outside scopes" },
  nested: { help: "With --scope and --all: also every scope that is nested in it" },
  "dry-run": { help: "Show what matches, and erase nothing" },
  json: { help: "Print the ids as JSON" },
} as const satisfies Flags;
type Given = Values<typeof forgetFlags>;

const SHOWN = 10;
const NOTHING = "Nothing matches, so nothing was erased. Names are exact, and each scope is apart.";

function erasureOf(flags: Given): Filter {
  const filter = filterOf(flags);
  const isEmpty = Object.keys(filter).length === 0;
  if (flags.nested && !(flags.all && flags.scope)) throw new UsageError("--nested needs --scope NAME and --all.");
  if (flags.all && !isEmpty) throw new UsageError("--all erases everything, so it takes no other filter.");
  if (!flags.all && isEmpty) {
    throw new UsageError("forget needs to know what to erase: --id, --speaker, --session, --on, --since or --before.");
  }
  return { ...filter, status: STATUSES };
}

async function countWithNested(store: ScopedStore, signal: AbortSignal): Promise<number> {
  let records = (await store.scan({ status: STATUSES }, { signal })).length;
  for (const name of await store.scopes({ signal })) records += await countWithNested(store.scope(name), signal);
  return records;
}

async function forgetNested(parent: ScopedStore, name: string, flags: Given, { terminal, signal }: Context) {
  const dryRun = flags["dry-run"];
  const records = await (dryRun ? countWithNested(parent.scope(name), signal) : parent.forgetScope(name, { signal }));
  if (flags.json) return terminal.printJson({ records });
  const what = `${count(records, "record")} from ${safeLine(scopeLabel(flags.scope ?? []))} and the scopes nested in it`;
  terminal.print([records > 0 ? `${dryRun ? "Would erase" : "Erased"} ${what}.` : NOTHING]);
}

async function warnOfNested(store: ScopedStore, { scope }: Given, { terminal, signal }: Context): Promise<void> {
  const names = await store.scopes({ signal });
  if (names.length === 0) return;
  const remedy = scope ? "Add --nested to erase them too." : "Erase one with --scope NAME --all --nested.";
  const message = `--all leaves ${count(names.length, "nested scope")}, such as "${names[0]}". ${remedy}`;
  terminal.warn({ code: "SCOPES_REMAIN", message });
}

async function forgetMatching(store: ScopedStore, filter: Filter, flags: Given, { terminal, signal }: Context) {
  if (!flags["dry-run"]) {
    const erased = await store.forget(filter, { signal });
    if (flags.json) return terminal.printJson({ erased });
    return terminal.print([erased.length > 0 ? `Erased ${count(erased.length, "record")}.` : NOTHING]);
  }
  const matched = await store.scan(filter, { signal });
  if (flags.json) return terminal.printJson({ matched: matched.map(({ id }) => id) });
  terminal.print([
    ...renderRecords(matched.slice(0, SHOWN), { style: terminal.out, timeZone: flags["time-zone"] }),
    matched.length > 0 ? `Would erase ${count(matched.length, "record")}, and all that rests on them.` : NOTHING,
  ]);
}

export const command = defineCommand({
  usage: "--db DIR FILTER... [options]",
  flags: forgetFlags,
  examples: [
    "--db memory --id t11 --id t12",
    "--db memory --speaker Tomas --before 2025-06-01 --dry-run",
    "--db memory --scope ana --all --nested",
  ],

  async run({ flags, ...context }) {
    const db = requireDb(flags.db, "forget");
    const filter = erasureOf(flags);
    const { scope = [] } = flags;
    const settings = { db, scope, embeddings: false as const, onWarning: context.terminal.warn };
    if (flags.nested) {
      const outer = { ...settings, scope: scope.slice(0, -1) };
      return withStore(outer, (parent) => forgetNested(parent, scope.at(-1) ?? "", flags, context));
    }
    await withStore(settings, async (store) => {
      await forgetMatching(store, filter, flags, context);
      if (flags.all) await warnOfNested(store, flags, context);
    });
  },
});
