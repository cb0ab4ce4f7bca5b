import { clientKind } from "./dialects.js";
import { type ChatModel, dig, unwrap } from "./model.js";
import type { Prompt } from "./prompt.js";

const PROMPT_TOKENS = 6_000;
/** What Ollama gives a model on most machines. */
const OLLAMA_CONTEXT = 4_096;
/** The rest of a context is for the reply, and for the error in our estimates. */
const PROMPT_SHARE = 0.75;

/** Estimates are rough, so only a long prompt counts as cut, and only when much of it went unread. */
const CUT = { shortestPrompt: 500, shareRead: 0.5, shareReadAtBoundary: 0.85, boundarySlack: 8 };

/** Whether a server's count of the tokens that it read shows that it cut the prompt. */
export function wasCut({ messages }: Prompt, tokensRead: number): boolean {
  // A low estimate: some tokenizers pack every script well, and a schema compiled to a grammar is not counted.
  const sent = messages.reduce((sum, { content }) => sum + content.length, 0) / 4;
  // Ollama cuts to its context length, or to half of it and a few tokens. Both are usually powers of two.
  const atBoundary = Math.abs(tokensRead - 2 ** Math.round(Math.log2(tokensRead))) <= CUT.boundarySlack;
  return sent >= CUT.shortestPrompt && tokensRead < sent * (atBoundary ? CUT.shareReadAtBoundary : CUT.shareRead);
}

/** The prompt size that each model's server was found to take. */
const learned = new WeakMap<ChatModel, number>();

/** Ollama's shortest default context. A count below half of it more likely leaves out cached tokens. */
const LEAST_CONTEXT = 2_048;

/** After a cut, later prompts are made smaller. The context is at most twice what was read, and less than what was sent. */
export function noteCut(model: ChatModel, { tokens }: Prompt, tokensRead: number): void {
  if (2 * tokensRead < LEAST_CONTEXT) return;
  const context = Math.min(2 * tokensRead, tokens);
  learned.set(model, Math.min(promptTokensFor(model), Math.floor(context * PROMPT_SHARE)));
}

/** Ollama does not tell its context length, so it is known only where the client sets it. */
function ollamaContext(model: ChatModel): number | undefined {
  const inner = unwrap(model);
  const asked = dig(inner, "numCtx");
  if (typeof asked === "number" && asked > 0) return asked;
  const signs = [clientKind(model), dig(inner, "provider"), dig(inner, "clientConfig", "baseURL")];
  return signs.some((sign) => /^ollama|:11434\b/.test(String(sign))) ? OLLAMA_CONTEXT : undefined;
}

/** The prompt size to fit evidence to, when the user has not set one. */
export const promptTokensFor = (model: ChatModel): number =>
  learned.get(model) ?? Math.min(PROMPT_TOKENS, Math.floor((ollamaContext(model) ?? Infinity) * PROMPT_SHARE));
