import type { EmbeddingsInterface } from "@langchain/core/embeddings";
import { z } from "zod";
import { isMethodSpec, methods } from "../backends/methods/registry.js";
import { Name } from "../core/fields.js";
import { hasMethod } from "../core/has-method.js";
import { Budget } from "../core/usage.js";
import { type Controller, type ControllerName, controllers } from "../graphs/runtime/registry.js";
import type { ModelOption } from "../models/reasoner.js";
import { type BackendName, backends, type EvalBackend } from "./backends.js";
import { type BaselineName, baselines } from "./baselines.js";
import type { OwnData } from "./datasets/load.js";

export interface Progress {
  /** Runs, each one question put to one cell. */
  total: number;
  done: number;
  failed: number;
  /** Those of `done` that were kept from an interrupted evaluation. */
  resumed: number;
}

export interface EvaluateOptions {
  /** `"locomo"`, `"longmemeval"`, `"temporal-memory"` or `"sample"`; a path to one of the first three; or your own. */
  data: string | OwnData;
  /** Default: `["auto"]`. A graph goes by its own name, unless it is given another. */
  controllers?: readonly (ControllerName | Controller | { name: string; controller: Controller })[];
  /** Default: `["memory"]`. A memory method's options follow its name, as in `"pisa:guided"`. */
  backends?: readonly (BackendName | EvalBackend)[];
  /** Default: `["bm25", "vector"]`. Differences are taken from the first, or with none from the first cell. */
  baselines?: readonly BaselineName[];
  /** As for `answer`. */
  model?: ModelOption;
  /** A chat model that grades the answers. Without one there is no accuracy. */
  judge?: ModelOption;
  /** Default: the local model. */
  embeddings?: EmbeddingsInterface;
  /** The prompt size that evidence is fitted to. */
  promptTokens?: number;
  /** For each question put to a controller. */
  budget?: Budget;
  /** Ask only about these conversations. */
  conversations?: readonly string[];
  /** Ask only questions of these types. */
  types?: readonly string[];
  /** Questions to leave out: their ids, or the path of a file that lists them. */
  exclude?: string | readonly string[];
  /** LoCoMo only: add the unanswerable question type "moved". */
  moved?: boolean;
  /** How many questions to draw, stratified by type. Default: all. */
  sample?: number;
  /** How many to pass over first. Samples with one seed whose stretches do not overlap are disjoint. */
  offset?: number;
  /** For the sample and the intervals. Default: 0. */
  seed?: number;
  /** Questions open at once with a chat model, and answers with the judge. Default: 8. */
  concurrency?: number;
  /** Start again rather than resume an interrupted evaluation. Saved model replies are still used. */
  fresh?: boolean;
  /** `false` neither reads nor writes saved answers, model replies and embeddings. */
  cache?: boolean;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

const isNamed = (value: unknown) => Name.safeParse(Object(value).name).success;

function listOf<Item>(registry: object, own?: { is: (value: unknown) => boolean; shape: string }) {
  const choices = `${Object.keys(registry).join(", ")}${own ? `, or ${own.shape}` : ""}`;
  const valid = (value: unknown) => (typeof value === "string" && Object.hasOwn(registry, value)) || own?.is(value);
  const shown = (value: unknown) => (typeof value === "string" ? JSON.stringify(value) : "this");
  return z.array(z.custom<Item>(valid, { error: ({ input }) => `${shown(input)} is not one of ${choices}.` }));
}

const whole = (least: number) => z.int("must be a whole number.").min(least, `must be at least ${least}.`);

export const Options = z.strictObject({
  data: z.union([z.string().min(1), z.custom<OwnData>((value) => Object(value).questions !== undefined)], {
    error: "must be a data set's name or path, or { history, questions }.",
  }),
  controllers: listOf<NonNullable<EvaluateOptions["controllers"]>[number]>(controllers, {
    is: (value) => hasMethod(value, "stream") || (isNamed(value) && hasMethod(Object(value).controller, "stream")),
    shape: "a compiled graph",
  }).default(["auto"]),
  backends: listOf<BackendName | EvalBackend>(
    { ...backends, ...methods },
    {
      is: (value) => (typeof value === "string" ? isMethodSpec(value) : isNamed(value) && hasMethod(value, "open")),
      shape: "{ name, open }",
    },
  ).default(["memory"]),
  baselines: listOf<BaselineName>(baselines).default(["bm25", "vector"]),
  model: z.custom<ModelOption>().optional(),
  judge: z.custom<ModelOption>().optional(),
  embeddings: z
    .custom<EmbeddingsInterface>(
      (value) => hasMethod(value, "embedDocuments"),
      "must be a LangChain Embeddings object.",
    )
    .optional(),
  promptTokens: whole(1).optional(),
  budget: Budget.optional(),
  conversations: z.array(z.string()).optional(),
  types: z.array(z.string()).optional(),
  exclude: z.union([z.string(), z.array(z.string())]).optional(),
  moved: z.boolean().optional(),
  sample: whole(1).optional(),
  offset: whole(0).optional(),
  seed: whole(0).default(0),
  concurrency: whole(1).default(8),
  fresh: z.boolean().default(false),
  cache: z.boolean().default(true),
  signal: z.instanceof(AbortSignal).optional(),
  onProgress: z.custom<(progress: Progress) => void>((value) => typeof value === "function").optional(),
});
export type Options = z.output<typeof Options>;
