import type { RunnableConfig } from "@langchain/core/runnables";
import { z } from "zod";
import { cancellable } from "../../core/cancel.js";
import { parse, RecollectError } from "../../core/errors.js";
import type { Meter } from "../../core/usage.js";
import type { Judgment, Reasoner } from "../judgment.js";
import { aiSdkClient } from "./ai-sdk.js";
import { cacheSlot, type ReplyCache } from "./cache.js";
import { promptTokensFor } from "./context-length.js";
import { langChainClient } from "./langchain.js";
import { Ledger } from "./ledger.js";
import { type ChatModel, dig, isChatModel, isLangChainModel } from "./model.js";
import { negotiate } from "./negotiate.js";
import { MODES, type Mode } from "./prompt.js";
import { replySchema } from "./schema.js";
import { renderSections } from "./sections.js";
import { validate } from "./validate.js";

export type { ChatModel, ReplyCache };

export interface ChatOptions {
  /** Pins structured output to one mode. Default: the best that works, found by stepping down. */
  mode?: Mode;
  /** For each request. Default: `RECOLLECT_TIMEOUT_MS`, or five minutes. */
  timeoutMs?: number;
  /** Further tries after a rate limit, a server error or a lost connection. Default: 4. */
  retries?: number;
  /** The prompt size that evidence is fitted to. Default: 6,000, or less for a server that is known to cut prompts. */
  promptTokens?: number;
  cache?: ReplyCache;
}

const isCache = (value: unknown) => ["get", "set"].every((method) => typeof dig(value, method) === "function");

const Options = z.strictObject({
  mode: z.enum(MODES).optional(),
  timeoutMs: z.number().positive().optional(),
  retries: z.int().nonnegative().default(4),
  promptTokens: z.int().positive().optional(),
  cache: z.custom<ReplyCache>(isCache, "expected an object with get and set methods, such as a Map").optional(),
});

function defaultTimeout(): number {
  const ms = Number(process.env.RECOLLECT_TIMEOUT_MS?.trim() || 300_000);
  if (ms > 0) return ms;
  throw new RecollectError("INVALID_INPUT", "RECOLLECT_TIMEOUT_MS must be a positive number of milliseconds.");
}

/** Serves judgments with any LangChain or AI SDK chat model. */
export function chatReasoner(model: ChatModel, options: ChatOptions = {}): Reasoner {
  if (!isChatModel(model)) {
    throw new RecollectError("INVALID_INPUT", "chatReasoner needs a LangChain chat model or an AI SDK model.");
  }
  const { mode, timeoutMs = defaultTimeout(), retries, promptTokens, cache } = parse(Options, options, "chat options");
  const client = isLangChainModel(model) ? langChainClient(model) : aiSdkClient(model);
  if (mode === "tool" && !client.callsTools) {
    throw new RecollectError("INVALID_INPUT", 'The mode "tool" needs a model with bindTools. Leave the mode out.');
  }

  function judge<Input, Output>(
    judgment: Judgment<Input, Output>,
    input: Input,
    meter: Meter,
    config?: RunnableConfig,
  ): Promise<Output> {
    const decide = async (signal: AbortSignal) => {
      const task = {
        instructions: judgment.prompt,
        data: renderSections(judgment.show ? judgment.show(input) : input),
        schema: replySchema(judgment.name, judgment.output),
      };
      const verdictOn = (objects: unknown[]) => validate(judgment, input, objects);
      const ledger = new Ledger(meter);
      const slot = cache && cacheSlot(cache, model, task, meter);
      const hit = await slot?.read();
      signal.throwIfAborted();
      const cached = hit && verdictOn([hit.reply]);
      if (cached && cached.flaw === undefined) {
        ledger.replay(hit.charges);
        return cached.output;
      }
      const connection = { model, client, timeoutMs, retries, ledger, signal, config };
      const { reply, output } = await negotiate(task, verdictOn, connection, mode);
      await slot?.write({ reply, charges: ledger.charges });
      return output;
    };
    return untilEither(decide, meter.signal, config?.signal);
  }

  return {
    kind: "chat",
    get promptTokens() {
      return promptTokens ?? promptTokensFor(model);
    },
    judge,
  };
}

function untilEither<Value>(work: (signal: AbortSignal) => Promise<Value>, a?: AbortSignal, b?: AbortSignal) {
  const either = new AbortController();
  return cancellable(() => cancellable(() => work(either.signal), b), a).catch((reason: unknown) => {
    either.abort(reason);
    throw reason;
  });
}
