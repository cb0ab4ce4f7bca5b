import { parseRetryAfterMs } from "@langchain/core/utils/async_caller";
import { dig } from "./model.js";

export const LONGEST_WAIT_MS = 60_000;

const UNIT_MS: Record<string, number> = { ms: 1, milli: 1, s: 1_000, m: 60_000, h: 3_600_000 };
const AMOUNT = /(\d+(?:\.\d+)?) ?(ms|milli|s|m|h)[a-z]*/g;
/** "Please try again in 1m7.5s", or Gemini's `RetryInfo`. */
const STATED_WAIT = new RegExp(`(?:try again in |retry (?:in|after) |"retrydelay": ?")((?:${AMOUNT.source})+)`);

/** How long a server asked us to wait, in a header or in `words`, the text of its error. */
export function waitAsked(error: unknown, words: string): number | undefined {
  const headers = dig(error, "headers") ?? dig(error, "responseHeaders");
  const header = headers instanceof Headers ? headers.get("retry-after") : dig(headers, "retry-after");
  const amounts = [...(STATED_WAIT.exec(words.toLowerCase())?.[1] ?? "").matchAll(AMOUNT)];
  const stated = amounts.reduce((sum, [, amount, unit = ""]) => sum + Number(amount) * (UNIT_MS[unit] ?? 0), 0);
  return parseRetryAfterMs(typeof header === "string" ? header : undefined) ?? (amounts.length ? stated : undefined);
}

export const NO_CREDIT = /insufficient[_ ](quota|balance|credits)|credit balance|out of credits/i;

/** What a 429 means. Free tiers speak of quotas and billing even when the limit lifts within the minute. */
export function limitOf(words: string, waitMs: number | undefined): "quota" | "daily" | "overflow" | "limited" {
  if (NO_CREDIT.test(words)) return "quota";
  // One prompt that is over the allowance for a minute will never pass.
  if (/request too large/i.test(words)) return "overflow";
  // Gemini asks for a wait of some seconds even when its `quotaId` says that the day's allowance is gone.
  if (/[a-z]PerDay/.test(words)) return "daily";
  if (waitMs !== undefined && waitMs <= LONGEST_WAIT_MS) return "limited";
  if (/per[ _-]day|daily/i.test(words)) return "daily";
  if (waitMs !== undefined || /per[ _-]?min/i.test(words)) return "limited";
  return /exceeded your current quota|billing|usage quota|will reset at/i.test(words) ? "quota" : "limited";
}
