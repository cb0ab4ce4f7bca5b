import type { RunnableConfig } from "@langchain/core/runnables";
import { cancellable } from "../../core/cancel.js";
import { noteCut } from "./context-length.js";
import { classify, type Failure } from "./failure.js";
import type { Ledger } from "./ledger.js";
import type { ChatModel, Client, Completion } from "./model.js";
import type { Prompt } from "./prompt.js";
import { LONGEST_WAIT_MS } from "./rate-limit.js";

export interface Connection {
  model: ChatModel;
  client: Client;
  timeoutMs: number;
  retries: number;
  ledger: Ledger;
  signal: AbortSignal;
  config?: RunnableConfig;
}

const FIRST_WAIT_MS = 500;
const PASSING: Failure["kind"][] = ["limited", "server", "garbled", "network", "timeout"];

const backOff = (retry: number) => Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** retry * (1 + Math.random() / 4));

async function pause(ms: number, signal: AbortSignal): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const wait = () => new Promise((resolve) => (timer = setTimeout(resolve, ms)));
  await cancellable(wait, signal).finally(() => clearTimeout(timer));
}

/** Sends a prompt, and again after failures that may pass. Throws only for cancellation and a spent budget. */
export async function send(prompt: Prompt, connection: Connection): Promise<Completion | Failure> {
  const { model, client, timeoutMs, retries, ledger, signal, config } = connection;
  const timeout = { ms: timeoutMs, error: () => new Error("Timed out.") };
  let hangs = 0;
  for (let retry = 0; ; retry++) {
    const settle = ledger.admit(prompt);
    const started = Date.now();
    try {
      const completion = await cancellable((inner) => client.complete(prompt, inner, config), signal, timeout);
      const { promptCut, inputTokens } = settle(completion);
      if (promptCut) noteCut(model, prompt, inputTokens);
      return completion;
    } catch (error) {
      signal.throwIfAborted();
      const failure = classify(error);
      // Each hang costs a whole time-out, so it gets only one more try.
      const exhausted = failure.kind === "timeout" ? hangs++ > 0 : client.retried(Date.now() - started);
      const wait = failure.retryAfterMs ?? backOff(retry);
      if (!PASSING.includes(failure.kind) || exhausted || retry >= retries || wait > LONGEST_WAIT_MS) return failure;
      await pause(wait, signal);
    }
  }
}
