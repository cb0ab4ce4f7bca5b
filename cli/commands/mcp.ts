import { Console } from "node:console";
import { finished } from "node:stream/promises";
import { type ControllerName, controllers } from "../../graphs/runtime/registry.js";
import { defineCommand } from "../command.js";
import { chosenMethod, methodFlag, requireChatModel } from "../method.js";
import { requireDb, storeFlags, withStore } from "../store.js";
import { zoneFlag } from "../time.js";

/** The client's model reads the evidence itself, so the reader and the reranker are downloaded only if asked for. */
async function answererOf(model: string | undefined, lexical = false) {
  if (model ?? process.env.RECOLLECT_MODEL?.trim())
    return (await import("../../models/reasoner.js")).resolveReasoner(model);
  return (await import("../../models/local/at-hand.js")).reasonerAtHand({ fetchEmbedder: !lexical });
}

export const command = defineCommand({
  usage: "--db DIR [options]",
  flags: {
    ...storeFlags,
    controller: { value: "NAME", choices: Object.keys(controllers) as ControllerName[], help: "Who answers" },
    method: methodFlag("Remember and recall with this memory method"),
    model: { value: "NAME", help: "A chat model, or local (default: RECOLLECT_MODEL, else the local models at hand)" },
    "time-zone": { value: "ZONE", help: "Where the user is, which decides what yesterday means (default: UTC)" },
    lexical: { help: "Search by words alone, with no vectors. Local models still read what is found" },
    "read-only": { help: "Offer recall alone" },
  },
  examples: ["--db /home/ana/memory --time-zone Europe/Lisbon"],

  async run({ flags, terminal, signal }) {
    const { scope, controller, model, "read-only": readOnly } = flags;
    const db = requireDb(flags.db, "mcp");
    const timeZone = zoneFlag(flags["time-zone"]);
    const method = await chosenMethod(flags, { terminal });
    // Standard output is the protocol's, and libraries log through the console.
    globalThis.console = new Console(process.stderr);

    const answerer = await answererOf(model, flags.lexical);
    if (method && !readOnly) await requireChatModel(method.name, model);
    const { mcpServer } = await import("../mcp-server.js");
    const { serveStdio } = await import("@modelcontextprotocol/server/stdio");
    const embeddings = flags.lexical ? false : undefined;

    await withStore({ db, scope, create: !readOnly, embeddings, onWarning: terminal.warn }, async (store) => {
      const memory = await method?.open(store);
      const serving = serveStdio(
        () => mcpServer(memory ?? store, { controller, model: answerer, timeZone, readOnly }),
        {
          onerror: ({ message }) => terminal.warn({ code: "MCP", message }),
        },
      );
      terminal.note("Serving MCP on standard input and output.");
      // The client hangs up, or we are told to stop: either way, writes in progress finish as the store closes.
      await finished(terminal.stdin, { writable: false, signal }).catch(() => {});
      await serving.close();
    });
  },
});
