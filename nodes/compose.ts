import { composeAnswer } from "../controllers/shared/compose.js";
import { type Draft, noAnswer } from "../controllers/shared/draft.js";
import { EVIDENCE } from "../controllers/shared/evidence.js";
import type { MemoryRecord } from "../core/record.js";
import { checked } from "./check.js";
import type { Run } from "./runtime/run.js";
import { asked, type State } from "./runtime/state.js";
import { step } from "./runtime/step.js";

/** Drafts an answer from ranked records. With none there is nothing to read, and no model is called. */
export async function draftFrom(state: State, run: Run, records: readonly MemoryRecord[], notes: string[] = []) {
  if (records.length === 0) return noAnswer();
  const proposal = await run.judge(composeAnswer, { ...asked(state), records: run.fit(records), notes });
  return checked(proposal, asked(state), records, run);
}

export const draftReport = (draft: Draft) => ({
  draft,
  gaps: draft.gaps,
  note: draft.answer === null ? "Found no answer in the evidence." : `Drafted ${JSON.stringify(draft.answer)}.`,
});

/** Drafts an answer from the best of the state's `evidence`. */
export const compose = step(async (state, run) =>
  draftReport(await draftFrom(state, run, state.evidence.slice(0, EVIDENCE))),
);
