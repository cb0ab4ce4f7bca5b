import { holdsRefusal, said, stopOf, tokenCount } from "./completion.js";
import { type Dialect, dialectOf } from "./dialects.js";
import { type Client, type Completion, dig, isLangChainModel, type LangChainModel } from "./model.js";
import { TOOL_DESCRIPTION } from "./prompt.js";
import type { ReplySchema } from "./schema.js";

/** LangChain's own six retries take longer than this, so a client that failed so slowly has already made them. */
const CLIENT_RETRIED_MS = 60_000;

function responseFormat({ name, json, strict }: ReplySchema): object {
  const format = { type: "json_schema", json_schema: { name, schema: json, strict } };
  // Without a parser of ours, the OpenAI SDK throws on a reply that is not bare JSON, and its text and usage are lost.
  return { response_format: Object.defineProperty(format, "$parseRaw", { value: () => null }) };
}

const STOP_FIELDS = ["finish_reason", "finishReason", "stop_reason", "stopReason", "done_reason"];

function completionOf(message: unknown): Completion {
  const call = dig(message, "tool_calls", 0, "args") ?? dig(message, "invalid_tool_calls", 0, "args");
  const [metadata, extra] = [dig(message, "response_metadata"), dig(message, "additional_kwargs")];
  const refused = dig(extra, "refusal") || holdsRefusal(dig(extra, "__raw_response"));
  const reasons = STOP_FIELDS.flatMap((field) => [dig(metadata, field), dig(extra, field)]);
  return {
    ...said(dig(message, "content") ?? message, call),
    stopped: refused ? "refused" : stopOf([...reasons, dig(metadata, "incomplete_details", "reason")]),
    inputTokens: tokenCount(dig(message, "usage_metadata", "input_tokens")),
    outputTokens: tokenCount(dig(message, "usage_metadata", "output_tokens")),
  };
}

/** The model as its dialect adjusts it for one call, inside the same wrappers. The user's object is not changed. */
function adjusted(model: LangChainModel, dialect: Dialect, signal: AbortSignal): LangChainModel {
  const wrapping = ["bound", "runnable"].find((field) => isLangChainModel(dig(model, field)));
  const inner = wrapping && dig(model, wrapping);
  if (!wrapping || !isLangChainModel(inner)) return dialect.forOneCall?.(model, signal) ?? model;
  const changed = adjusted(inner, dialect, signal);
  return changed === inner ? model : Object.create(model, { [wrapping]: { value: changed } });
}

export function langChainClient(model: LangChainModel): Client {
  const dialect = dialectOf(model);
  const wrappedWithRetry = dig(model, "maxAttemptNumber") !== undefined;
  return {
    modes: dialect.modes.filter((mode) => mode !== "tool" || model.bindTools),
    callsTools: model.bindTools !== undefined,
    retried: (elapsedMs) => wrappedWithRetry || (!dialect.makesNoRetries && elapsedMs > CLIENT_RETRIED_MS),
    async complete({ mode, messages, schema: given }, signal, { callbacks, tags = [], metadata } = {}) {
      const schema = { ...given, json: dialect.rewrite?.(given.json) ?? given.json };
      const { name, json: parameters } = schema;
      const tool = { type: "function", function: { name, description: TOOL_DESCRIPTION, parameters } };
      const target = (mode === "tool" && model.bindTools?.([tool], { tool_choice: name })) || model;
      const message = await adjusted(target, dialect, signal).invoke(messages, {
        ...(callbacks && { callbacks }),
        ...(metadata && { metadata }),
        // LangGraph leaves calls with this tag out of the message stream that an application shows its user.
        tags: [...tags, "nostream"],
        runName: name,
        signal,
        maxRetries: 0,
        ...(mode === "schema" && (dialect.schemaOptions ?? responseFormat)(schema)),
        ...(mode === "json" && (dialect.jsonOptions ?? { response_format: { type: "json_object" } })),
      });
      return completionOf(message);
    },
  };
}
