import { tool } from "@langchain/core/tools";
import { callRecall, recall } from "../recall.js";
import { backendFor, type MemorySource, type RecallOptions } from "./ask.js";

/** A LangChain tool that takes `{ question }`. The model reads the evidence and a digest; the artifact is the whole result. */
export function recallTool(
  memory: MemorySource,
  options: RecallOptions & { name?: string; description?: string; tokens?: number } = {},
) {
  const { name = recall.name, description = recall.description, ...settings } = options;
  return tool(
    async ({ question }, config) => {
      const { signal, callbacks } = config;
      const backend = await backendFor(memory, config);
      const { result, told } = await callRecall(question, backend, { ...settings, signal, callbacks });
      return [JSON.stringify(told), result];
    },
    { name, description, schema: recall.input, responseFormat: "content_and_artifact" },
  );
}
