import type { ScopedStore } from "../../core/backend.js";
import { type Driver, type EmbedderIdentity, ROOT } from "./driver.js";
import { checkOptions, type StoreOptions } from "./engine.js";
import { holdsRecords } from "./marks.js";
import { MemoryTable } from "./memory/table.js";
import { createStore } from "./store.js";

export function memoryDriver(): Driver {
  const tables = new Map<string, MemoryTable>();
  let embedder: EmbedderIdentity | undefined;
  return {
    label: "The in-memory store",
    table(scope) {
      const table = tables.get(scope) ?? new MemoryTable();
      tables.set(scope, table);
      return table;
    },
    async scopes() {
      const nested = [...tables].filter(([name]) => name !== ROOT);
      return Promise.all(nested.map(async ([name, table]) => ({ name, holdsRecords: await holdsRecords(table) })));
    },
    async embedder(claim) {
      embedder ??= claim;
      return embedder;
    },
    close: async () => tables.clear(),
  };
}

/** A store that lasts as long as the process. */
export const inMemory = (options: StoreOptions = {}): ScopedStore => createStore(memoryDriver(), checkOptions(options));
