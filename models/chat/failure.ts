import { type ErrorCode, messageOf, RecollectError } from "../../core/errors.js";
import { stopOf } from "./completion.js";
import { dig } from "./model.js";
import { limitOf, NO_CREDIT, waitAsked } from "./rate-limit.js";

/** Each way that a request fails: our code for it, what happened, and the way out. */
const KINDS = {
  auth: ["MODEL_AUTH", "refused the credentials", "Check the API key (OPENAI_API_KEY for a name with no provider)."],
  quota: ["MODEL_UNAVAILABLE", "has no quota left", "Check the account's plan and billing."],
  daily: ["MODEL_UNAVAILABLE", "has reached its daily limit", "Try again tomorrow, or raise the limit."],
  missing: ["MODEL_UNAVAILABLE", "was not found", "Check its name, and the base URL, which usually ends in /v1."],
  overflow: ["MODEL_UNAVAILABLE", "found the prompt too long", "Lower promptTokens, or raise its context length."],
  limited: ["MODEL_UNAVAILABLE", "is rate limited", "Try again later, or ask fewer questions at once."],
  server: ["MODEL_UNAVAILABLE", "failed on the server", "Try again later, or read the server's log."],
  garbled: ["MODEL_UNAVAILABLE", "sent no chat completion", "Check that the base URL leads to a model server."],
  network: ["MODEL_UNAVAILABLE", "could not be reached", "Check the base URL, and that the server is running."],
  timeout: ["MODEL_UNAVAILABLE", "did not reply in time", "Check the server, or raise RECOLLECT_TIMEOUT_MS."],
  length: ["MODEL_REPLY", "reached its output limit mid-reply", "Raise the model's maxTokens or context length."],
  filtered: ["MODEL_REPLY", "was stopped by a content filter", "Use another model for this memory."],
  refused: ["MODEL_REPLY", "refused to reply", "Reword the question, or use another model for this memory."],
  rejected: [
    "MODEL_UNAVAILABLE",
    "rejected the request",
    "Check the model's settings and any pinned mode. A handleLLMError callback, or AI SDK middleware, receives the full error.",
  ],
} as const satisfies Record<string, readonly [ErrorCode, string, string]>;

export interface Failure {
  kind: keyof typeof KINDS;
  /** The status and error code. Never the server's message, which can echo the prompt or the key. */
  detail: string;
  retryAfterMs?: number;
  /** The server objects to the bounds on lists, as Gemini and older versions of Azure do. */
  blamesBounds?: boolean;
}

const AUTH = /api[ _-]?key (is )?(not valid|invalid|missing)|(invalid|incorrect|missing) (api[ _-]?key|credentials)/i;
const OVERFLOW = /context[ _](length|window|size)|prompt is too long|ContextOverflow/i;
const FORMAT = /response_format|json[ _]schema|grammar/i;
const BOUNDS = /max_?items|too many states|repetition|features not supported by xgrammar/i;
const FILTERED = /content[ _]filter|content management policy|"blockReason"/i;
const NETWORK =
  /connection error|cannot connect|fetch failed|terminated|socket|premature close|\bE(CONN|NOTFOUND|AI_AGAIN|PIPE)/i;
/** Our own cancellation never gets this far, so these come from a client that another caller aborted. */
const INTERRUPTED = /AbortError|Did not receive done/;
/** Gateways send errors and web pages with status 200, and clients trip over the missing fields. */
const GARBLED = /Cannot read properties of|is not iterable|Unexpected end of JSON|Invalid JSON response/;

function kindOf(error: unknown, status: number | undefined, words: string, waitMs?: number): Failure["kind"] {
  if (status === 401 || status === 403) return "auth";
  if (status === 429) return limitOf(words, waitMs);
  if (status === 402 || (status === 400 && NO_CREDIT.test(words))) return "quota";
  if (status === 404) return "missing";
  if (status === 408) return "timeout";
  if (status === 413 || OVERFLOW.test(words)) return "overflow";
  // Some servers answer a schema that they cannot compile with a 500.
  if (status !== undefined && status >= 500) return FORMAT.test(words) ? "rejected" : "server";
  if (AUTH.test(words)) return "auth";
  if (dig(error, "blockReason") || FILTERED.test(words)) return "filtered";
  if (status !== undefined && status >= 300) return "rejected";
  const stopped = /length limit was reached/.test(words) ? "length" : stopOf([dig(error, "finishReason")]);
  if (stopped) return stopped;
  if (/timeout|timed ?out/i.test(words)) return "timeout";
  if (NETWORK.test(words) || INTERRUPTED.test(words)) return "network";
  return status !== undefined || GARBLED.test(words) ? "garbled" : "rejected";
}

/** Sorts any client's error by what can be done about it. */
export function classify(error: unknown): Failure {
  const causes = [error, dig(error, "cause"), dig(error, "cause", "cause")];
  const status = [["status"], ["statusCode"], ["status_code"], ["response", "status"], ["$metadata", "httpStatusCode"]]
    .map((path) => dig(error, ...path))
    .find((value) => typeof value === "number");
  // LangChain renames a 429 after its own guess at the cause, which is often wrong.
  const name = String(dig(error, "name") ?? "").replace(/^(Error|RateLimit(QuotaExhausted|Capacity)Error)$/, "");
  const labels = [
    ...[...causes, dig(error, "data", "error")].map((cause) => dig(cause, "code")),
    ...["param", "blockReason", "finishReason"].map((field) => dig(error, field)),
    name,
  ];
  const codes = labels.filter((label) => typeof label === "string" && /^[a-z_]{1,40}$/i.test(label));
  const body = dig(error, "responseBody") ?? JSON.stringify(dig(error, "error", "details"));
  const words = [...codes, messageOf(error), body].join(" ");
  const retryAfterMs = waitAsked(error, words);
  return {
    kind: kindOf(error, status, words, retryAfterMs),
    detail: [...(status ? [`HTTP ${status}`] : []), ...codes].join(", "),
    retryAfterMs,
    blamesBounds: BOUNDS.test(words),
  };
}

export const theModel = (name: string | undefined): string => (name ? `The model "${name}"` : "The chat model");

/** It carries no `cause`, because clients' errors hold request bodies and keys. */
export function failureError({ kind, detail }: Failure, name: string | undefined): RecollectError {
  const [code, what, remedy] = KINDS[kind];
  return new RecollectError(code, `${theModel(name)} ${what}${detail && ` (${detail})`}. ${remedy}`);
}
