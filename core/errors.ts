import type { z } from "zod";

export type ErrorCode =
  | "INVALID_INPUT"
  | "LIMIT_EXCEEDED"
  | "MISSING_DEPENDENCY"
  | "REFUSED"
  | "BACKEND_FAILED"
  | "STORE_CLOSED"
  | "STORE_DAMAGED"
  | "STORE_FORMAT"
  | "EMBEDDER_MISMATCH"
  | "INVALID_VECTOR"
  | "DOWNLOAD_FAILED"
  | "MODEL_REQUIRED"
  | "MODEL_AUTH"
  | "MODEL_UNAVAILABLE"
  | "MODEL_REPLY"
  | "BUDGET_SPENT";

/** Every failure of ours. `code` is stable; the message names the cause and the way out, and never holds a prompt. */
export class RecollectError extends Error {
  override readonly name = "RecollectError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Something degraded, and the work went on. `code` is stable and in SCREAMING_SNAKE_CASE. */
export interface Warning {
  code: string;
  message: string;
  /** How many turns or scopes it is about, on `ERASED_TURNS` and `UNNAMED_SCOPES`. */
  count?: number;
}

export const hasCode = (error: unknown, ...codes: ErrorCode[]): error is RecollectError =>
  error instanceof RecollectError && codes.includes(error.code);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Validates a caller's value. `what` leads the error message: "turn 3", "chat.jsonl, line 14". */
export function parse<Schema extends z.ZodType>(schema: Schema, value: unknown, what: string): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const place = issue?.path.length ? `${what}, "${issue.path.join(".")}"` : what;
  const code = issue?.code === "too_big" && issue.origin === "string" ? "LIMIT_EXCEEDED" : "INVALID_INPUT";
  throw new RecollectError(code, `${place}: ${issue?.message}`, { cause: parsed.error });
}

/**
 * Says how to install an optional package, as in `import("pg").catch(missingPeer("pg"))`. Bundlers pass over a package
 * that is not installed only where they see the `catch` on the import itself.
 */
export const missingPeer =
  (install: string) =>
  (cause: unknown): never => {
    const missing = cause instanceof Error && "code" in cause && /MODULE_NOT_FOUND$/.test(String(cause.code));
    if (!missing) throw cause;
    throw new RecollectError("MISSING_DEPENDENCY", `This needs an optional package. Run: npm install ${install}`, {
      cause,
    });
  };
