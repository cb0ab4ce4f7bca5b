import { z } from "zod";
import type { Warning } from "./errors.js";

/** The `onWarning` option. */
export const OnWarning = z
  .custom<(warning: Warning) => void>((value) => typeof value === "function", "must be a function.")
  .optional();

/** The default listener: a process warning, once for each code. */
export function warnOnce(): (warning: Warning) => void {
  const told = new Set<string>();
  return ({ code, message }) => {
    if (!told.has(code)) process.emitWarning(message, { type: "RecollectWarning", code });
    told.add(code);
  };
}

/** One for each message. */
export const distinctWarnings = (warnings: readonly Warning[]): Warning[] => [
  ...new Map(warnings.map((warning) => [warning.message, warning])).values(),
];
