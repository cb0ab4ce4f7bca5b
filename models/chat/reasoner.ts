import type { RunnableConfig } from "@langchain/core/runnables";
import { z } from "zod";
import { cancellable } from "../../core/cancel.js";
import { parse, RecollectError } from "../../core/errors.js";
import { hasMethod } from "../../core/has-method.js";
import type { Meter } from "../../core/usage.js";
import type { Judgment, Reasoner } from "../judgment.js";
import { aiSdkClient } from "./ai-sdk.js";
import { cacheSlot, type ReplyCache } from "./cache.js";
import { promptTokensFor } from "./context-length.js";
import { FORMS, type Form, formFor } from "./forms.js";
import { langChainClient } from "./langchain.js";
import { Ledger } from "./ledger.js";
import { type ChatModel, isChatModel, isLangChainModel } from "./model.js";
import { negotiate } from "./negotiate.js";
import { MODES, type Mode, type Task } from "./prompt.js";
import type { Connection } from "./send.js";
import { type Ask, inBestForm } from "./step-down.js";
import type { Verdict } from "./validate.js";

export type { ChatModel, ReplyCache };

export interface ChatOptions {
  /** Pins structured output to one mode. Default: the best that works, found by stepping down. */
  mode?: Mode;
  /** Pins the full form or, for a weak model, the compact one. Default: `RECOLLECT_FORM`, or found by stepping down. */
  form?: Form;
  /** For each request. Default: `RECOLLECT_TIMEOUT_MS`, or five minutes. */
  timeoutMs?: number;
  /** Further tries after a rate limit, a server error or a lost connection. Default: 4. */
  retries?: number;
  /** The prompt size that evidence is fitted to. Default: 6,000, or less for a server that is known to cut prompts. */
  promptTokens?: number;
  cache?: ReplyCache;
}

const isCache = (value: unknown) => hasMethod(value, "get", "set");

const Options = z.strictObject({
  mode: z.enum(MODES).optional(),
  form: z.enum(FORMS).optional(),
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

const FormSetting = z.enum(FORMS, { error: 'must be "full" or "compact".' }).optional();
const defaultForm = () => parse(FormSetting, process.env.RECOLLECT_FORM?.trim() || undefined, "RECOLLECT_FORM");

/** Serves judgments with any LangChain or AI SDK chat model. */
export function chatReasoner(model: ChatModel, options: ChatOptions = {}): Reasoner {
  if (!isChatModel(model)) {
    throw new RecollectError("INVALID_INPUT", "chatReasoner needs a LangChain chat model or an AI SDK model.");
  }
  const given = parse(Options, options, "chat options");
  const { mode, form = defaultForm(), timeoutMs = defaultTimeout(), retries, promptTokens, cache } = given;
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
    const decide = (signal: AbortSignal) => {
      const connection = { model, client, timeoutMs, retries, signal, config };
      const ask: Ask = (task, verdictOn) => replyTo(task, verdictOn, { connection, meter, cache, mode });
      return inBestForm(judgment, input, { ask, model, meter, pinned: form });
    };
    return untilEither(decide, meter.signal, config?.signal);
  }

  return {
    kind: "chat",
    get promptTokens() {
      return promptTokens ?? promptTokensFor(model);
    },
    get compact() {
      return (form ?? formFor(model)) === "compact";
    },
    judge,
  };
}

interface Means extends Pick<ChatOptions, "cache" | "mode"> {
  connection: Omit<Connection, "ledger">;
  meter: Meter;
}

/** A valid reply from the cache, or else from the model. */
async function replyTo<Output>(
  task: Task,
  verdictOn: (objects: unknown[]) => Verdict<Output>,
  { connection, meter, cache, mode }: Means,
): Promise<Output> {
  const ledger = new Ledger(meter);
  const slot = cache && cacheSlot(cache, connection.model, task, meter);
  const hit = await slot?.read();
  connection.signal.throwIfAborted();
  const cached = hit && verdictOn([hit.reply]);
  if (cached && cached.flaw === undefined) {
    ledger.replay(hit.charges);
    return cached.output;
  }
  const { reply, output } = await negotiate(task, verdictOn, { ...connection, ledger }, mode);
  await slot?.write({ reply, charges: ledger.charges });
  return output;
}

function untilEither<Value>(work: (signal: AbortSignal) => Promise<Value>, a?: AbortSignal, b?: AbortSignal) {
  const either = new AbortController();
  return cancellable(() => cancellable(() => work(either.signal), b), a).catch((reason: unknown) => {
    either.abort(reason);
    throw reason;
  });
}
