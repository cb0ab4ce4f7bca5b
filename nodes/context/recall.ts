import type { RunnableConfig } from "@langchain/core/runnables";
import { z } from "zod";
import { type Findings, pack } from "../../controllers/context/pack.js";
import { withoutPaste } from "../../controllers/context/query.js";
import { type Asked, searchText } from "../../controllers/shared/asked.js";
import type { Backend } from "../../core/backend.js";
import { cancellable } from "../../core/cancel.js";
import { hasCode, type Warning } from "../../core/errors.js";
import type { MemoryRecord } from "../../core/record.js";
import { type Budget, deadlineOf, estimateTokens, Meter } from "../../core/usage.js";
import type { ModelOption } from "../../models/reasoner.js";
import { startRun } from "../runtime/run.js";
import { findRelevant, withSuggested } from "./find.js";
import { findStanding, revisionsOfStanding } from "./standing.js";

/** What `recallContext` resolves to. Plain JSON. */
export interface RecalledContext {
  /** The block, ready for a prompt. Empty when nothing in memory is relevant. */
  text: string;
  /** The records in it, best first. A long one is cut as it is in the block. */
  records: MemoryRecord[];
  /** An estimate of the block's size, which is never over the `tokens` asked for. */
  tokens: number;
  warnings: Warning[];
}

export const Tokens = z.int("must be a whole number of tokens, such as 1500.").nonnegative().default(1_500);

export interface Settings extends Pick<RunnableConfig, "signal" | "callbacks"> {
  tokens: number;
  model?: ModelOption;
  budget?: Budget;
  /** Whether the caller's prompt has a record already, so that the block need not. */
  isKnown?: (record: MemoryRecord) => boolean;
}

export async function recall(given: Asked, backend: Backend, settings: Settings): Promise<RecalledContext> {
  const { tokens, model = "local", budget, signal, callbacks, isKnown = () => false } = settings;
  const asked = { ...given, question: withoutPaste(given.question) };
  const query = searchText(asked.question, asked.history);
  const turn = { ...asked, query, tokens, isKnown };
  let meter = new Meter();
  let found: Findings = { ranked: [], standing: [], revisions: new Map() };

  async function search(signal: AbortSignal) {
    meter = new Meter(budget, signal);
    const run = await startRun(turn, { context: { backend, model }, callbacks }, meter);
    const { searched, ranked, revisions } = await findRelevant(run, turn);
    found = { ranked, revisions, standing: [] };
    const standing = await findStanding(run, turn, searched);
    found = {
      ranked,
      standing,
      revisions: new Map([...(await revisionsOfStanding(run, turn, standing)), ...revisions]),
    };
    if (run.reasoner === "chat") found.ranked = await withSuggested(run, turn, ranked);
  }
  try {
    await cancellable(search, signal, deadlineOf(budget));
  } catch (error) {
    // As in a controller's step, what was found by then stands.
    if (!hasCode(error, "BUDGET_SPENT", "MODEL_REPLY")) throw error;
    meter.warn({ code: error.code, message: error.message });
  }

  const { ranked, standing } = found;
  const warnings = [...meter.warnings];
  const { text, records } = pack(found, turn);
  if (records.length === 0 && ranked.length + standing.length > 0) {
    const message = `No record fitted in ${tokens} tokens. Raise "tokens".`;
    warnings.push({ code: "EVIDENCE_TRIMMED", message });
  }
  return { text, records, tokens: estimateTokens(text), warnings };
}
