import type { LangGraphRunnableConfig } from "@langchain/langgraph";
import { type AnswerOptions, answer } from "../../answer.js";
import type { Backend } from "../../core/backend.js";
import type { Result } from "../../core/result.js";

/** A backend, or a function that picks one from each call's config, which the application sets and the model cannot. */
export type MemorySource = Backend | ((config: LangGraphRunnableConfig) => Backend | Promise<Backend>);

/** The signal and the callbacks come with each call. */
export type RecallOptions = Omit<AnswerOptions, "signal" | "callbacks">;

export const backendFor = async (memory: MemorySource, config: LangGraphRunnableConfig): Promise<Backend> =>
  typeof memory === "function" ? memory(config) : memory;

export async function ask(
  question: string,
  memory: MemorySource,
  options: RecallOptions,
  config: LangGraphRunnableConfig,
): Promise<Result> {
  const backend = await backendFor(memory, config);
  return answer(question, backend, { ...options, signal: config.signal, callbacks: config.callbacks });
}
