import { z } from "zod";
import { cancellable } from "../../core/cancel.js";
import { hasCode, parse, RecollectError } from "../../core/errors.js";
import type { Meter } from "../../core/usage.js";
import type { LocalModels, Reasoner } from "../judgment.js";
import { chosenFolder, type Role } from "./catalog.js";
import { embed, loadEmbedder } from "./embedder.js";
import type { Model } from "./load.js";
import { loadReader, read } from "./reader.js";
import { loadReranker, rerank } from "./reranker.js";

export interface LocalReasonerOptions {
  /** A folder that holds an extractive reader, or `false` to go without one. */
  reader?: string | false;
  /** A folder that holds a cross-encoder, or `false` to go without one. */
  reranker?: string | false;
}

/** For each role, a folder or `false` to go without. Left out, it is the default model. */
type Choices = Partial<Record<Role, string | false>>;

const Choice = z.union([z.string().min(1), z.literal(false)], { error: "expected a folder or false" }).optional();
const Options = z.strictObject({ reader: Choice, reranker: Choice });

const roles = {
  embedder: { load: loadEmbedder, without: "Texts are compared by their words alone." },
  reader: { load: loadReader, without: "Answers are whole sentences." },
  reranker: { load: loadReranker, without: "Evidence is not reranked." },
} satisfies Record<Role, unknown>;

/** Serves judgments by their local forms. Each model is loaded only when a judgment first uses it. */
export function localReasoner(options: LocalReasonerOptions = {}): Reasoner {
  return reasonerWith(parse(Options, options, "localReasoner options"));
}

export function reasonerWith(choices: Choices): Reasoner {
  return {
    kind: "local",
    async judge(judgment, input, meter) {
      meter.signal?.throwIfAborted();
      if (!judgment.local) {
        throw new RecollectError(
          "MODEL_REQUIRED",
          `"${judgment.name}" needs a chat model. Pass one as "model", or set RECOLLECT_MODEL.`,
        );
      }
      return judgment.local(parse(judgment.input, input, `input of "${judgment.name}"`), localModels(meter, choices));
    },
  };
}

/** The models, with their warnings going to `meter` and their work stopped by its signal. */
export function localModels(meter: Meter, choices: Choices = {}): LocalModels {
  async function use<Result>(role: Role, texts: readonly string[], work: (model: Model) => Promise<Result[]>) {
    const choice = choices[role];
    if (choice === false) return undefined;
    if (texts.length === 0) return [];
    const { load, without } = roles[role];
    try {
      // Others may be waiting for the same load, so cancelling ends only this wait.
      return await work(await cancellable(() => load(chosenFolder(role, choice)), meter.signal));
    } catch (error) {
      if (!hasCode(error, "DOWNLOAD_FAILED")) throw error;
      meter.warn({ code: `${role.toUpperCase()}_UNAVAILABLE`, message: `${without} ${error.message}` });
      return undefined;
    }
  }
  return {
    read: (question, passages) => use("reader", passages, (model) => read(model, question, passages, meter.signal)),
    rerank: (question, passages) =>
      use("reranker", passages, (model) => rerank(model, question, passages, meter.signal)),
    embed: (texts) => use("embedder", texts, (model) => embed(model, texts, meter.signal)),
  };
}
