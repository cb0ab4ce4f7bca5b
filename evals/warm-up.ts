import type { EmbeddingsInterface } from "@langchain/core/embeddings";
import { answer } from "../answer.js";
import { controllers } from "../graphs/runtime/registry.js";
import type { Reasoner } from "../models/judgment.js";
import type { Options } from "./options.js";

const QUESTION = "What is on the table?";
const turns = [{ id: "warm-up", text: "A teapot is on the table." }];

/** Loads what the first question would otherwise wait for, so that the first cell does not look the slowest. */
export async function warmUp(options: Options, model: Reasoner, embedder: EmbeddingsInterface): Promise<void> {
  const { signal, embeddings, backends, baselines } = options;
  const named = options.controllers.filter((controller) => typeof controller === "string");
  for (const name of named) await controllers[name]();
  if (named.length > 0 && model.kind === "local") {
    await answer(QUESTION, { search: async () => turns }, { controller: "direct", model, signal });
  }
  const hybrid = named.length > 0 && backends.some((one) => typeof one === "string" && one !== "lexical");
  // A fault is left for the first search to report.
  if (!embeddings && (hybrid || baselines.includes("vector") || baselines.includes("context")))
    await embedder.embedQuery(QUESTION).catch(() => {});
}
