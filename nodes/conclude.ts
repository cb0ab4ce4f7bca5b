import { noAnswer, settle } from "../controllers/shared/draft.js";
import { EVIDENCE, keepBest } from "../controllers/shared/evidence.js";
import { withCompanions } from "../controllers/shared/support/later.js";
import { counted } from "../core/counted.js";
import { noUsage } from "../core/usage.js";
import type { Config } from "./runtime/run.js";
import type { State } from "./runtime/state.js";
import { account } from "./runtime/step.js";

const CUT_SHORT = "I don't know. The search stopped before it found an answer.";

/** The last node of every controller. It checks the draft's citations and writes the result, whatever came before. */
export function conclude(state: State, config: Config): Partial<State> {
  const { warnings, ...verdict } = settle(state.draft ?? noAnswer(...state.gaps), state.evidence);
  const unknown = verdict.status === "unknown";
  const cutShort = state.stopReason === "budget" || state.stopReason === "invalid_reply";
  const report = {
    ...verdict,
    text: unknown && cutShort ? CUT_SHORT : verdict.text,
    gaps: unknown && verdict.gaps.length === 0 ? [state.question] : verdict.gaps,
    evidence: state.exhaustive
      ? state.evidence
      : keepBest(withCompanions(state.query, state.evidence, [], EVIDENCE), verdict.citations),
    stopReason: state.stopReason ?? (verdict.status === "answered" ? "complete" : "exhausted"),
    // The next question on this thread brings its own.
    history: [],
    note: unknown
      ? "No checked citation supports an answer."
      : `Checked ${counted(verdict.citations.length, "citation")}.`,
  };
  return account<State>(state, config, report, { usage: noUsage(), warnings });
}
