import type { Table } from "../../backends/stores/driver.js";
import { cachedEmbeddings } from "../../backends/stores/embedding-cache.js";
import { checkOptions } from "../../backends/stores/engine.js";
import { memoryDriver } from "../../backends/stores/in-memory.js";
import { createStore } from "../../backends/stores/store.js";
import type { Store } from "../../core/backend.js";
import { localEmbeddings } from "../../models/local/embedder.js";
import type { Question } from "../datasets/dataset.js";
import { loadDataset, type OwnData } from "../datasets/load.js";

const FOLDS = 5;

/** A question that has gold turns, with its conversation in a store. */
export interface LabelledQuestion {
  dataset: string;
  /** A conversation's questions share one. */
  fold: number;
  question: Question;
  store: Store;
  table: Table;
}

export const embeddings = cachedEmbeddings(localEmbeddings());

export async function* labelledQuestions(sources: readonly (string | OwnData)[]): AsyncGenerator<LabelledQuestion> {
  if (sources.length === 0) throw new Error("Name the data sets to fit on, as for `recollect eval`.");
  for (const source of sources) {
    const { name, conversations } = await loadDataset(source);
    for (const [index, { turns, questions }] of conversations.entries()) {
      const driver = memoryDriver();
      const store = createStore(driver, checkOptions({ embeddings }));
      await store.add(turns);
      const shared = { dataset: name, fold: index % FOLDS, store, table: driver.table("[]") };
      for (const question of questions) if (question.evidence.length > 0) yield { ...shared, question };
    }
  }
}
