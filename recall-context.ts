import type { AnswerOptions } from "./answer.js";
import type { Backend } from "./core/backend.js";
import { parse } from "./core/errors.js";
import { Text } from "./core/fields.js";
import { clockFrom } from "./nodes/begin.js";
import { type RecalledContext, recall, Tokens } from "./nodes/context/recall.js";
import { AskingOptions, checkBackend, linesOf } from "./nodes/runtime/asking.js";
import { narrowed } from "./nodes/runtime/narrowed.js";

export type { RecalledContext };

export interface RecallContextOptions
  extends Pick<AnswerOptions, "now" | "timeZone" | "history" | "filter" | "budget" | "signal" | "callbacks"> {
  /** The most that the block may take, at about four characters of English each. Default: 1,500. */
  tokens?: number;
  /** A chat model, which is asked once what else to look up. Default: none, whatever `RECOLLECT_MODEL` says. */
  model?: AnswerOptions["model"];
}

const Options = AskingOptions.extend({ tokens: Tokens });

/** What a model should know before it replies to a question, a request or a statement, as a block for its prompt. */
export async function recallContext(
  query: string,
  backend: Backend,
  options: RecallContextOptions = {},
): Promise<RecalledContext> {
  const question = parse(Text, query, "query");
  checkBackend(backend);
  const { now, timeZone, history, filter, ...settings } = parse(Options, options, "options");
  const asked = { question, history: linesOf(history), clock: clockFrom({ now, timeZone }) };
  return recall(asked, narrowed(backend, filter), settings);
}
