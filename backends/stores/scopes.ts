import { z } from "zod";
import type { CallOptions } from "../../core/backend.js";
import { cancellable } from "../../core/cancel.js";
import { counted } from "../../core/counted.js";
import { isWithin, type Path, type StoredScope, scopeName } from "./driver.js";
import type { Engine } from "./engine.js";
import { erase } from "./erasing.js";

const StoredPath = z.array(z.string());

/** The scopes that are nested in this one, and those that could be. */
async function survey(engine: Engine, path: Path, signal?: AbortSignal) {
  await cancellable(() => engine.tended(), signal);
  const own = scopeName(path);
  const all = await cancellable((inner) => engine.driver.scopes(own, inner), signal);
  const isNested = (scope: StoredScope): scope is StoredScope & { name: string } =>
    scope.name !== undefined && scope.name !== own && isWithin(own, scope.name);
  return { nested: all.filter(isNested), unnamed: all.filter(({ name }) => name === undefined) };
}

function warnOfUnnamed(unnamed: readonly StoredScope[], consequence: string, { onWarning }: CallOptions): void {
  const count = unnamed.filter(({ holdsRecords }) => holdsRecords).length;
  if (count === 0) return;
  const message = `Release 0.1 kept no name for ${counted(count, "scope")} of this store, so ${consequence}. Each gets its name when it is next used.`;
  onWarning?.({ code: "UNNAMED_SCOPES", message, count });
}

export async function listScopes(engine: Engine, path: Path, options: CallOptions): Promise<string[]> {
  const { nested, unnamed } = await survey(engine, path, options.signal);
  warnOfUnnamed(unnamed, "the list is incomplete", options);
  const paths = nested.filter(({ holdsRecords }) => holdsRecords).map(({ name }) => StoredPath.parse(JSON.parse(name)));
  return [...new Set(paths.flatMap((inner) => inner[path.length] ?? []))].sort();
}

/** Resolves to the number of records erased. One that was cut short finishes when it is run again. */
export async function eraseScope(engine: Engine, path: Path, options: CallOptions): Promise<number> {
  const { signal } = options;
  const empty = async (scope: string) => (await erase(engine.driver.table(scope), {}, signal)).length;
  let erased = await empty(scopeName(path));
  const { nested, unnamed } = await survey(engine, path, signal);
  for (const { name } of nested) erased += await empty(name);
  // A scope gives up its name just before its files are cleared.
  for (const { unpurged } of unnamed) await unpurged?.exclusively((locked) => locked.purge(), signal);
  warnOfUnnamed(unnamed, "any such scope that is nested in this one was not erased", options);
  return erased;
}
