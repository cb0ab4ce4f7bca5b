import { RecollectError } from "../../core/errors.js";
import { holdsRefusal, listOf, said, stopOf, tokenCount } from "./completion.js";
import { type AiSdkModel, type Client, type Completion, dig } from "./model.js";
import { type Prompt, TOOL_DESCRIPTION } from "./prompt.js";

function outputOptions({ mode, schema: { name, json } }: Prompt): object {
  if (mode === "schema") return { responseFormat: { type: "json", name, schema: json } };
  if (mode === "json") return { responseFormat: { type: "json" } };
  if (mode === "prompt") return {};
  return {
    tools: [{ type: "function", name, description: TOOL_DESCRIPTION, inputSchema: json }],
    toolChoice: { type: "tool", toolName: name },
  };
}

/** Version 2 of the specification has plain counts and reasons, where later ones have objects. */
function completionOf(result: unknown): Completion {
  const content = dig(result, "content");
  const call = listOf(content).find((part) => dig(part, "type") === "tool-call");
  const count = (field: string) => tokenCount(dig(result, "usage", field, "total") ?? dig(result, "usage", field));
  const [reason, body] = [dig(result, "finishReason"), dig(result, "response", "body")];
  const reasons = [reason, dig(reason, "unified"), dig(reason, "raw"), holdsRefusal(body) && "refusal"];
  return {
    ...said(content, dig(call, "input")),
    stopped: dig(body, "promptFeedback", "blockReason") ? "filtered" : stopOf(reasons),
    inputTokens: count("inputTokens"),
    outputTokens: count("outputTokens"),
  };
}

/** Calls the model through the provider specification, so the `ai` package is never loaded, and adds no retries. */
export function aiSdkClient(model: AiSdkModel): Client {
  if (model.specificationVersion === "v1") {
    throw new RecollectError("INVALID_INPUT", "model: this is a model of AI SDK 4. Upgrade its provider's package.");
  }
  // An OpenAI-compatible provider drops the schema unless it was told that its server takes one.
  const dropsSchema = dig(model, "supportsStructuredOutputs") === false;
  return {
    modes: dropsSchema ? ["json", "prompt"] : ["schema", "json", "prompt"],
    callsTools: true,
    retried: () => false,
    async complete(prompt, abortSignal) {
      const messages = prompt.messages.map(({ role, content }) => ({
        role,
        content: role === "system" ? content : [{ type: "text", text: content }],
      }));
      // If the model has our middleware, a judgment's prompt must not be stored as something that the user said.
      const providerOptions = { recollect: { memory: false } };
      const call = { prompt: messages, abortSignal, providerOptions, ...outputOptions(prompt) };
      return completionOf(await model.doGenerate(call as never));
    },
  };
}
