import pg from "pg";
import { cachedEmbeddings } from "../../backends/stores/embedding-cache.js";
import { inMemory } from "../../backends/stores/in-memory.js";
import { postgres } from "../../backends/stores/postgres.js";
import type { Store } from "../../core/backend.js";
import { localEmbeddings } from "../../models/local/embedder.js";
import type { Question } from "../datasets/dataset.js";
import { loadDataset } from "../datasets/load.js";
import { mean } from "./clock.js";
import type { Settings } from "./contender-process.js";
import { show, target } from "./report.js";

/** Other scopes hold copies of the same turns: the worst case for an index that scopes share. */
const COPIES = 50;
const DEPTH = 10;

async function recall(store: Store, questions: readonly Question[]): Promise<number> {
  const shares = [];
  for (const { text, now, timeZone, evidence } of questions) {
    const found = await store.search(text, { k: DEPTH, now, timeZone });
    shares.push(evidence.filter((gold) => found.some(({ id }) => id === gold)).length / evidence.length);
  }
  return 100 * mean(shares);
}

/** Recall on a data set's first conversation: in memory, alone on PostgreSQL, and as a small scope in a large table. */
export async function crowd({ postgres: connectionString, data = "locomo" }: Settings): Promise<void> {
  const [{ turns = [], questions = [] } = {}] = (await loadDataset(data)).conversations;
  const asked = questions.filter(({ evidence }) => evidence.length > 0);
  const embeddings = cachedEmbeddings(localEmbeddings());
  const [pool, schema] = [new pg.Pool({ connectionString }), `recollect_bench_${process.pid}`];
  try {
    const [memory, store] = [inMemory({ embeddings }), await postgres(pool, { schema, embeddings })];
    for (const each of [memory, store]) await each.add(turns);
    const expected = await recall(memory, asked);
    console.log(`\nRecall@${DEPTH} in memory, over ${asked.length} questions: ${show(expected)}`);
    target("postgres, alone", await recall(store, asked), "at least", expected - 2);

    const put = await memory.scan();
    for (let copy = 0; copy < COPIES; copy++) await store.scope(`user-${copy}`).write({ put });
    await pool.query(`ANALYZE ${schema}.records`);
    const what = `postgres, ${show(put.length)} turns among ${show(put.length * (COPIES + 1))}`;
    target(what, await recall(store, asked), "at least", expected - 2);
  } finally {
    await pool.query(`DROP SCHEMA IF EXISTS ${schema} CASCADE`).finally(() => pool.end());
  }
}
