import type { Warning } from "../../core/errors.js";
import { defineCommand } from "../command.js";
import { requireDb, storeFlags, withStore } from "../store.js";
import { safeLine } from "../text.js";

export const command = defineCommand({
  usage: "--db DIR [--scope NAME] [--json]",
  flags: {
    ...storeFlags,
    scope: { ...storeFlags.scope, help: "Name the scopes that are nested in this one" },
    json: { help: "Print the names as JSON" },
  },
  examples: ["--db memory", "--db memory --scope ana"],

  async run({ flags: { db, scope, json }, terminal, signal }) {
    let unnamed = 0;
    function onWarning(warning: Warning) {
      if (warning.code === "UNNAMED_SCOPES") unnamed = warning.count ?? 0;
      terminal.warn(warning);
    }
    const settings = { db: requireDb(db, "scopes"), scope, embeddings: false as const, onWarning };
    const scopes = await withStore(settings, (store) => store.scopes({ signal }));
    if (json) terminal.printJson({ scopes, unnamed });
    else if (scopes.length > 0) terminal.print(scopes.map(safeLine));
    else if (unnamed === 0) terminal.note(scope ? "No scope is nested in this one." : "The store has no scopes.");
  },
});
