/** The arguments that `answer`, `recallContext` and `manage` share. */

import type { Callbacks } from "@langchain/core/callbacks/manager";
import { z } from "zod";
import type { Line } from "../../controllers/shared/asked.js";
import { RecollectError } from "../../core/errors.js";
import { compact, TimeInput, TimeZone } from "../../core/fields.js";
import { hasMethod, remedyFor } from "../../core/has-method.js";
import { checkTurns } from "../../core/turn.js";
import { Budget } from "../../core/usage.js";
import type { ModelOption } from "../../models/reasoner.js";
import { Narrowing } from "./narrowed.js";

export const AskingOptions = z.strictObject({
  model: z.custom<ModelOption>().optional(),
  now: TimeInput.optional(),
  timeZone: TimeZone.optional(),
  history: z.array(z.unknown()).default([]),
  filter: Narrowing.optional(),
  budget: Budget.optional(),
  signal: z.instanceof(AbortSignal).optional(),
  callbacks: z.custom<Callbacks>().optional(),
});

export function checkBackend(backend: unknown, method: "search" | "add" = "search"): void {
  if (hasMethod(backend, method)) return;
  const remedy = remedyFor(backend, "Pass a store such as inMemory().");
  throw new RecollectError("INVALID_INPUT", `The backend has no ${method} function. ${remedy}`);
}

/** Lines of history that a controller sees. */
export const HISTORY = 10;

export const linesOf = (history: readonly unknown[]): Line[] =>
  checkTurns(history)
    .slice(-HISTORY)
    .map(({ speaker, text }) => compact({ speaker, text }));
