import { z } from "zod";
import type { AnswerOptions } from "./answer.js";
import type { Operation } from "./controllers/text2mem/operations.js";
import type { Store } from "./core/backend.js";
import { parse } from "./core/errors.js";
import { Name } from "./core/fields.js";
import { detached } from "./graphs/runtime/detach.js";
import { clockFrom } from "./nodes/begin.js";
import { AskingOptions } from "./nodes/runtime/asking.js";
import { asStore } from "./nodes/text2mem/run.js";
import type { CommandContext, Confirm, Managed } from "./nodes/text2mem/state.js";

export type { Managed };

export interface ManageOptions
  extends Pick<AnswerOptions, "model" | "now" | "timeZone" | "budget" | "signal" | "callbacks"> {
  /** Works the changes out, and writes nothing. */
  dryRun?: boolean;
  /** Allows a destructive or broad plan. Without it, such a plan is only previewed. */
  confirm?: Confirm;
  /** Who is acting, for records with `readers` or `writers`. Default: the store's owner, who may do anything. */
  actor?: string;
}

const Options = AskingOptions.omit({ history: true, filter: true }).extend({
  dryRun: z.boolean().optional(),
  confirm: z
    .custom<Confirm>((value) => ["boolean", "function"].includes(typeof value), "must be true, false or a function.")
    .optional(),
  actor: Name.optional(),
});

const Request = z.union([z.string(), z.array(z.unknown())], { error: "must be words, or a list of operations." });

/** Changes memory as some words or a list of operations ask: all of it, or if anything fails or is refused, none. */
export async function manage(
  request: string | readonly Operation[],
  store: Store,
  options: ManageOptions = {},
): Promise<Managed> {
  const input = { request: parse(Request, request, "request") };
  const { callbacks, now, timeZone, ...settings } = parse(Options, options, "options");
  // The nodes heed the signal themselves. LangGraph would reject at once, even while the write went through.
  const context: CommandContext = { ...settings, ...clockFrom({ now, timeZone }), backend: asStore(store) };
  const { graph } = await import("./graphs/text2mem.js");
  return detached(() => graph.invoke(input, { context, callbacks }));
}
