import type { EmbeddingsInterface } from "@langchain/core/embeddings";
import type { Warning } from "../core/errors.js";
import type { CheckedTurn } from "../core/turn.js";
import type { Reasoner } from "../models/judgment.js";

/** What a backend is given for one conversation. It holds no labels. */
export interface Ingestion {
  turns: CheckedTurn[];
  embeddings: EmbeddingsInterface;
  /** The evaluation's model. Calls made through it are counted, and saved for reuse. */
  model: Reasoner;
  /** An empty folder, which is removed afterwards. */
  folder: string;
  signal: AbortSignal;
  onWarning(warning: Warning): void;
}
