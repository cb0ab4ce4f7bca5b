import type { BaseMessage, SystemMessage } from "@langchain/core/messages";
import type { LangGraphRunnableConfig } from "@langchain/langgraph";
import { isObject } from "../../core/fields.js";
import { textOfContent } from "../../core/message.js";
import type { Spoken } from "../middleware/exchange.js";
import { type MemoryOf, type MiddlewareOptions, turnTaker } from "../middleware/turn.js";

/** The part of a `createAgent` model request that is used here. Its own type would need `langchain` installed. */
interface ModelRequest {
  messages: BaseMessage[];
  systemMessage: SystemMessage;
  runtime: { context?: unknown; configurable?: Record<string, unknown>; signal?: AbortSignal };
}

function spoken({ type, name, content, additional_kwargs }: BaseMessage): Spoken[] {
  if (type === "ai") return [{ role: "assistant", text: textOfContent(content) }];
  if (type === "tool") return [{ role: "tool", text: "" }];
  // Other middleware writes messages in the user's name, such as a summary of the thread.
  if (type !== "human" || additional_kwargs?.lc_source) return [];
  return [{ role: "user", name, text: textOfContent(content) }];
}

/** Structured output comes back as an object that holds the messages, and is no reply in words. */
const textOfReply = (reply: unknown) => (isObject(reply) && reply.type === "ai" ? textOfContent(reply.content) : "");

/**
 * Middleware for LangChain's `createAgent` that recalls before the model speaks and remembers after. The block goes
 * into the request alone, so the agent's state and checkpoints never hold it.
 */
export function memoryMiddleware(memory: MemoryOf<LangGraphRunnableConfig>, options: MiddlewareOptions = {}) {
  const begin = turnTaker(memory, options);
  return {
    name: "RecollectMemory",
    async wrapModelCall<Request extends ModelRequest, Reply>(
      request: Request,
      handler: (request: Request) => Reply | Promise<Reply>,
    ): Promise<Reply> {
      const { messages, systemMessage, runtime } = request;
      const thread = runtime.configurable?.thread_id?.toString();
      const config = runtime as LangGraphRunnableConfig;
      const { block, replied } = await begin(config, messages.flatMap(spoken), { thread, signal: runtime.signal });
      const addition = systemMessage.text ? `\n\n${block}` : block;
      const reply = await handler(block ? { ...request, systemMessage: systemMessage.concat(addition) } : request);
      await replied(textOfReply(reply));
      return reply;
    },
  };
}
