/** What the middleware of every framework does around one model call. */

import { z } from "zod";
import { refuseScopeKeys } from "../../backends/stores/options.js";
import type { Backend, Memory } from "../../core/backend.js";
import { cancellable } from "../../core/cancel.js";
import { messageOf, parse, type Warning } from "../../core/errors.js";
import type { MemoryRecord } from "../../core/record.js";
import { DAY_MS } from "../../core/time/day.js";
import { OnWarning, warnOnce } from "../../core/warnings.js";
import { clockFrom } from "../../nodes/begin.js";
import { type RecalledContext, recall, Tokens } from "../../nodes/context/recall.js";
import { AskingOptions, checkBackend, HISTORY } from "../../nodes/runtime/asking.js";
import { checkNarrowing, narrowed } from "../../nodes/runtime/narrowed.js";
import type { RecallContextOptions } from "../../recall-context.js";
import { withoutEcho } from "./echo.js";
import { type Exchange, ExchangeWriter, exchangeOf, type Spoken, speakerOf } from "./exchange.js";

export interface MiddlewareOptions extends Pick<RecallContextOptions, "tokens" | "filter" | "timeZone"> {
  /** What to store: the user's messages and the replies, the user's alone, or nothing. Default: `"all"`. */
  remember?: "all" | "user" | "none";
  /** The milliseconds that a reply waits for a recall, and for a write. Default: 15,000. */
  timeout?: number;
  /** Hears of a memory that failed. Default: a process warning, once for each kind. */
  onWarning?: (warning: Warning) => void;
}

/** A memory, or a function that picks one for each call from what the application set and the model cannot. */
export type MemoryOf<Call> = Backend | ((call: Call) => Backend | Promise<Backend>);

const Options = AskingOptions.pick({ filter: true, timeZone: true }).extend({
  tokens: Tokens,
  remember: z.enum(["all", "user", "none"]).default("all"),
  timeout: z.number().positive().default(15_000),
  onWarning: OnWarning,
});

/** One model call's dealings with memory. Nothing here rejects, unless the call is cancelled. */
export interface RememberedTurn {
  /** The block for the prompt, or "". */
  block: string;
  /** Starts to store the user's messages, once the model has taken the call. */
  accepted(): void;
  /** Stores them and the reply. */
  replied(text: string): Promise<void>;
}

const FAILURES = {
  RECALL_FAILED: "Nothing could be recalled, so the model replies without memory.",
  REMEMBER_FAILED: "The exchange may not have been stored.",
};

/** A turn that the prompt holds is not shown again, unless it is so old that the model needs its date. */
function knownFrom({ before, said }: Exchange, now: string) {
  const inPrompt = new Set([...before, ...said].map((message) => `${speakerOf(message)}\n${message.text}`));
  return ({ speaker, text, at = now }: MemoryRecord) =>
    inPrompt.has(`${speaker}\n${text}`) && Date.parse(now) - Date.parse(at) < DAY_MS;
}

export function turnTaker<Call>(source: MemoryOf<Call>, options: MiddlewareOptions) {
  refuseScopeKeys("memoryMiddleware", options);
  const settings = parse(Options, options, "memoryMiddleware options");
  const { tokens, filter, timeZone, remember, timeout, onWarning = warnOnce() } = settings;
  if (filter) checkNarrowing(filter);
  if (typeof source !== "function") checkBackend(source);
  if (typeof source !== "function" && remember !== "none") checkBackend(source, "add");
  const deadline = {
    ms: timeout,
    error: () => new Error(`Memory took over ${timeout} ms. Raise "timeout" to wait longer.`),
  };

  async function attempt<Value>(
    code: keyof typeof FAILURES,
    work: (signal: AbortSignal) => Promise<Value>,
    signal?: AbortSignal,
  ) {
    try {
      return await cancellable(work, signal, deadline);
    } catch (error) {
      signal?.throwIfAborted();
      onWarning({ code, message: `${FAILURES[code]} ${messageOf(error)}` });
      return undefined;
    }
  }

  async function recallFor(exchange: Exchange, memory: Backend, signal: AbortSignal): Promise<RecalledContext> {
    checkBackend(memory);
    const clock = clockFrom({ timeZone });
    const history = exchange.before.slice(-HISTORY).map((one) => ({ speaker: speakerOf(one), text: one.text }));
    const asked = { question: textOf(exchange), history, clock };
    const recalled = await recall(asked, narrowed(memory, filter), {
      tokens,
      signal,
      isKnown: knownFrom(exchange, clock.now),
    });
    for (const warning of recalled.warnings) onWarning(warning);
    return recalled;
  }

  return async (
    call: Call,
    messages: readonly Spoken[],
    { thread, signal }: { thread?: string; signal?: AbortSignal },
  ) => {
    const exchange = exchangeOf(messages, thread);
    let opening: Promise<Backend> | undefined;
    const open = () => (opening ??= (async () => (typeof source === "function" ? source(call) : source))());
    const recalled =
      exchange.said.length > 0
        ? await attempt("RECALL_FAILED", async (signal) => recallFor(exchange, await open(), signal), signal)
        : undefined;

    async function storeMessages() {
      const memory = await open();
      checkBackend(memory, "add");
      const writer = new ExchangeWriter(memory as Memory, exchange, { timeZone, onWarning });
      await writer.storeMessages();
      return writer;
    }

    // A write is never cancelled: a reply that stops waiting for it leaves it to finish.
    let storing: Promise<ExchangeWriter | undefined> | undefined;
    const warnOf = (error: unknown) =>
      void onWarning({ code: "REMEMBER_FAILED", message: `${FAILURES.REMEMBER_FAILED} ${messageOf(error)}` });
    const accepted = () =>
      (storing ??= remember === "none" ? Promise.resolve(undefined) : storeMessages().catch(warnOf));
    const turn: RememberedTurn = {
      block: recalled?.text ?? "",
      accepted,
      async replied(text) {
        const added = recalled ? withoutEcho(text, textOf(exchange), recalled) : text;
        await attempt("REMEMBER_FAILED", async () => (await accepted())?.storeReply(remember === "all" ? added : ""));
      },
    };
    return turn;
  };
}

const textOf = ({ said }: Exchange) => said.map(({ text }) => text).join("\n");
