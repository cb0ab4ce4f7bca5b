#!/usr/bin/env node
import { followParent, needsRelaunch, relaunch } from "./relaunch.js";
import { type Commands, run } from "./run.js";
import { terminalOf } from "./terminal.js";

/** Each is loaded only when it is run, so that `--help` is instant. */
const commands: Commands = {
  ask: ["Answer a question from memory, with quotes", () => import("./commands/ask.js")],
  search: ["Find the records that best match some words", () => import("./commands/search.js")],
  list: ["Show a store's records, oldest first", () => import("./commands/list.js")],
  scopes: ["Name the scopes of a store", () => import("./commands/scopes.js")],
  import: ["Add chat exports, tables or notes to a store", () => import("./commands/import.js")],
  export: ["Write a store out as JSON Lines, which import restores", () => import("./commands/export.js")],
  manage: ["Archive, tag, merge, lock or delete memories, in plain words", () => import("./commands/manage.js")],
  forget: ["Erase turns, and all that was derived from them", () => import("./commands/forget.js")],
  mcp: ["Serve a store to agents over the Model Context Protocol", () => import("./commands/mcp.js")],
  eval: ["Compare controllers and backends on a benchmark or your own data", () => import("./commands/eval.js")],
};

const INTERRUPTED = 130;
/** How long a write in progress gets to finish after Ctrl-C. */
const GRACE_MS = 3_000;

const stop = new AbortController();
function halt(exitCode: number): void {
  process.exitCode = exitCode;
  if (stop.signal.aborted) process.exit();
  stop.abort();
  setTimeout(() => process.exit(), GRACE_MS).unref();
}

const terminal = terminalOf(process);
process.on("SIGINT", () => halt(INTERRUPTED));
process.on("SIGTERM", () => halt(143));
followParent(() => stop.signal.aborted || halt(INTERRUPTED));
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (stop.signal.aborted) return;
  // A reader that has seen enough, as `head` does, is no fault.
  if (error.code !== "EPIPE") terminal.fail(`Could not write the output: ${error.message}`);
  halt(error.code === "EPIPE" ? 0 : 1);
});
// An import goes on when nobody reads its progress.
process.stderr.on("error", () => {});

const argv = process.argv.slice(2);
const exitCode = needsRelaunch(argv, process)
  ? await relaunch(new URL(import.meta.url), argv, stop.signal)
  : await run(commands, argv, { terminal, signal: stop.signal });
if (!stop.signal.aborted) process.exitCode = exitCode;
