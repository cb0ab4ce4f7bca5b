import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Store } from "../../core/backend.js";
import { DIMENSION, type Turn } from "./corpus.js";
import { embed, embeddings } from "./prepared.js";

export const K = 25;

export interface Contender {
  add(turns: Turn[]): Promise<unknown>;
  /** Ends a bulk load as `recollect import` does: by closing the store. */
  finish?(): Promise<void>;
  /** `floor` is a cosine that at least K turns reach. */
  search(question: string, floor: number): Promise<unknown[]>;
  /** The ids that a search by vector alone finds. */
  nearest?(question: string): Promise<string[]>;
  remove?(): Promise<void>;
}

export function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), "recollect-bench-"));
  return { folder, remove: async () => rmSync(folder, { recursive: true }) };
}

const ours = (store: () => Store): Contender => ({
  add: (turns) => store().add(turns),
  search: (question) => store().search(question, { k: K }),
  nearest: async (question) => (await store().search(question, { k: K, mode: "semantic" })).map(({ id }) => id),
});

async function reopened(open: () => Promise<Store>): Promise<Contender> {
  let store = await open();
  async function finish() {
    await store.close();
    store = await open();
  }
  return { ...ours(() => store), finish };
}

async function orama(mode: "hybrid" | "vector"): Promise<Contender> {
  const { create, insertMultiple, search } = await import("@orama/orama");
  const database = create({ schema: { text: "string", embedding: `vector[${DIMENSION}]` } as const });
  return {
    add: async (turns) =>
      insertMultiple(
        database,
        turns.map((turn) => ({ ...turn, embedding: embed(turn.text) })),
      ),
    async search(term, floor) {
      const vector = { value: embed(term), property: "embedding" };
      // Its default floor of 0.8 would find nothing. This one spares it most sorting.
      const common = { vector, similarity: floor, limit: K, includeVectors: true };
      return (await search(database, mode === "hybrid" ? { ...common, mode, term } : { ...common, mode })).hits;
    },
  };
}

export const contenders = {
  async inMemory() {
    const store = (await import("../../backends/stores/in-memory.js")).inMemory({ embeddings });
    return ours(() => store);
  },

  async lance(): Promise<Contender> {
    const { folder, remove } = newFolder();
    const { lance } = await import("../../backends/stores/lance.js");
    return { ...(await reopened(() => lance(folder, { embeddings }))), remove };
  },

  async postgres(url = ""): Promise<Contender> {
    const pool = new (await import("pg")).default.Pool({ connectionString: url });
    const schema = `recollect_bench_${process.pid}`;
    const { postgres } = await import("../../backends/stores/postgres.js");
    const remove = () => pool.query(`DROP SCHEMA ${schema} CASCADE`).then(() => pool.end());
    return { ...(await reopened(() => postgres(pool, { schema, embeddings }))), remove };
  },

  "Orama, hybrid": () => orama("hybrid"),
  "Orama, vectors only": () => orama("vector"),

  async "LangChain MemoryVectorStore"(): Promise<Contender> {
    const store = new (await import("@langchain/classic/vectorstores/memory")).MemoryVectorStore(embeddings);
    return {
      add: (turns) => store.addDocuments(turns.map(({ text, ...metadata }) => ({ pageContent: text, metadata }))),
      search: (question) => store.similaritySearch(question, K),
    };
  },
} satisfies Record<string, (url?: string) => Promise<Contender>>;
export type ContenderName = keyof typeof contenders;
