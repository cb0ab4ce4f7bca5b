import type { RunnableConfig } from "@langchain/core/runnables";
import { hasMethod } from "../../core/has-method.js";
import type { Message, Mode, Prompt } from "./prompt.js";

/** Any LangChain chat model. Structural, so that one built on another copy of `@langchain/core` fits too. */
export interface LangChainModel {
  invoke(messages: Message[], options?: object): Promise<unknown>;
  bindTools?(tools: object[], options?: object): Pick<LangChainModel, "invoke">;
}

/** A language model of the AI SDK, version 5 or later. Structural, so that our types do not need the `ai` package. */
export interface AiSdkModel {
  readonly specificationVersion: string;
  readonly provider: string;
  readonly modelId: string;
  doGenerate(options: never): PromiseLike<unknown>;
  doStream(options: never): PromiseLike<unknown>;
}

export type ChatModel = LangChainModel | AiSdkModel;

export interface Completion {
  /** The arguments of a tool call, or else the reply's text without its reasoning blocks. */
  text: string;
  calledTool: boolean;
  /** What ended the reply early, if anything did: the output limit, a content filter, or the model's own refusal. */
  stopped?: "length" | "filtered" | "refused";
  inputTokens?: number;
  outputTokens?: number;
}

/** How one model is spoken to, whichever library it comes from. */
export interface Client {
  /** The modes that it can express, best first. */
  modes: Mode[];
  /** Whether it can be pinned to a forced tool call. */
  callsTools: boolean;
  /** Whether it has made retries of its own, given how long it took to fail. */
  retried(elapsedMs: number): boolean;
  /** Sends one request. */
  complete(prompt: Prompt, signal: AbortSignal, config?: RunnableConfig): Promise<Completion>;
}

/** Reads a nested field of a foreign object, whose shape differs between providers. */
export const dig = (value: unknown, ...path: (string | number)[]): unknown =>
  path.reduce<unknown>((at, key) => (typeof at === "object" && at !== null ? Reflect.get(at, key) : undefined), value);

export const isLangChainModel = (value: unknown): value is LangChainModel => hasMethod(value, "invoke");

/** The AI SDK's image and speech models have `doGenerate` too, but do not stream. */
export const isChatModel = (value: unknown): value is ChatModel =>
  isLangChainModel(value) || hasMethod(value, "doGenerate", "doStream");

/** The model inside `withConfig`, `withRetry` and `withFallbacks`. */
export function unwrap(model: ChatModel): ChatModel {
  const inner = dig(model, "bound") ?? dig(model, "runnable");
  return isLangChainModel(inner) ? unwrap(inner) : model;
}

export function modelName(model: ChatModel): string | undefined {
  if (!isLangChainModel(model)) return model.modelId;
  const inner = unwrap(model);
  const names = [dig(inner, "model"), dig(inner, "modelName"), dig(inner, "_defaultConfig", "model")];
  return names.find((name) => typeof name === "string");
}
