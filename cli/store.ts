import type { EmbeddingsInterface } from "@langchain/core/embeddings";
import type { ScopedStore } from "../core/backend.js";
import { parse, type Warning } from "../core/errors.js";
import { Name } from "../core/fields.js";
import { type Flags, UsageError, type Values } from "./command.js";

export const storeFlags = {
  db: { value: "DIR", help: "The store: a folder, s3://bucket/path or postgres://host/database" },
  scope: { value: "NAME", multiple: true, help: "One user's memory within the store. Repeat it for a nested scope" },
} as const satisfies Flags;

export interface StoreSettings extends Values<typeof storeFlags> {
  /** Makes a store that does not exist yet. Otherwise a mistyped path is an error. */
  create?: boolean;
  /** `false` for work that needs no vectors, which then opens a store made with any embedder. */
  embeddings?: EmbeddingsInterface | false;
  onWarning: (warning: Warning) => void;
}

/** A scope as messages name it. */
export const scopeLabel = (path: readonly string[]): string => path.map((name) => `"${name}"`).join(" / ");

export function requireDb(db: string | undefined, command: string): string {
  if (db === undefined) throw new UsageError(`${command} needs a store. Add --db DIR.`);
  return db;
}

async function open({ db, create = false, embeddings, onWarning }: StoreSettings): Promise<ScopedStore> {
  if (db === undefined) return (await import("../backends/stores/in-memory.js")).inMemory({ embeddings, onWarning });
  return (await import("../backends/stores/open.js")).openStore(db, { create, embeddings, onWarning });
}

/** Opens the store that the flags name, or one in memory without `db`, for the length of some work. */
export async function withStore<Value>(
  settings: StoreSettings,
  work: (store: ScopedStore) => Promise<Value>,
): Promise<Value> {
  const path = settings.scope?.map((name) => parse(Name, name, "--scope")) ?? [];
  const store = await open(settings);
  try {
    return await work(path.reduce((outer, name) => outer.scope(name), store));
  } finally {
    await store.close();
  }
}
