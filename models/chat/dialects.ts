import { isObject } from "../../core/fields.js";
import { geminiSchema } from "./gemini-schema.js";
import { type ChatModel, dig, type LangChainModel, unwrap } from "./model.js";
import type { Mode } from "./prompt.js";
import type { ReplySchema } from "./schema.js";

/** What is particular to one of LangChain's clients. */
export interface Dialect {
  /** Best first. */
  modes: Mode[];
  /** The call options that hold a reply to a schema. Default: OpenAI's. */
  schemaOptions?(schema: ReplySchema): object;
  /** The call options of JSON mode. Default: OpenAI's. */
  jsonOptions?: object;
  /** The schema in the form that the server takes. */
  rewrite?(json: ReplySchema["json"]): ReplySchema["json"];
  /** Whether the client obeys our `maxRetries: 0`, or has no retries. */
  makesNoRetries?: boolean;
  /** A stand-in for the model during one call, if it needs one. */
  forOneCall?(model: LangChainModel, signal: AbortSignal): LangChainModel | undefined;
}

/** Behaves as `base` does, but for these fields. Not for a user's subclass, whose private fields it would lack. */
const overlay = <Base extends object>(base: Base, fields: object): Base => Object.assign(Object.create(base), fields);

const openAi: Dialect = {
  modes: ["schema", "json", "prompt"],
  makesNoRetries: true,
  // The client drops a reply's `refusal`, unless it is asked to keep the whole response.
  forOneCall(model) {
    if (!/^(Azure)?ChatOpenAI(Completions)?$/.test(model.constructor.name)) return undefined;
    const keepResponse = { __includeRawResponse: true };
    const completions = dig(model, "completions");
    return overlay(model, isObject(completions) ? { completions: overlay(completions, keepResponse) } : keepResponse);
  },
};

/** `ChatOllama` drops `tool_choice`, so a tool call cannot be forced. */
const ollama: Dialect = {
  modes: ["schema", "json", "prompt"],
  schemaOptions: ({ json }) => ({ format: json }),
  jsonOptions: { format: "json" },
  makesNoRetries: true,
  // Cancelling one call aborts every request on its client's list, so each call gets a list of its own.
  forOneCall(model, signal) {
    const client = dig(model, "client");
    const send = dig(client, "fetch");
    if (model.constructor.name !== "ChatOllama" || !isObject(client) || typeof send !== "function") return undefined;
    const fetch = (url: unknown, init: object) => send(url, { ...init, signal });
    return overlay(model, { client: overlay(client, { ongoingStreamedRequests: [], fetch }) });
  },
};

const gemini: Dialect = {
  modes: ["schema", "tool", "prompt"],
  schemaOptions: ({ json }) => ({ responseSchema: json }),
  rewrite: geminiSchema,
};

const other: Dialect = { modes: ["tool", "prompt"] };

/** The name that a LangChain client gives its kind, such as "ollama". */
export function clientKind(model: ChatModel): unknown {
  const inner = unwrap(model);
  const method = dig(inner, "_llmType");
  return typeof method === "function" ? method.call(inner) : undefined;
}

export function dialectOf(model: LangChainModel): Dialect {
  const callKeys = dig(unwrap(model), "callKeys");
  if (Array.isArray(callKeys) && callKeys.includes("response_format")) return openAi;
  const kind = clientKind(model);
  return kind === "ollama" ? ollama : kind === "googlegenerativeai" ? gemini : other;
}
