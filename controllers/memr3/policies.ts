import type { MemoryRecord } from "../../core/record.js";
import type { Policy } from "../../models/judgment.js";
import { type Draft, isSound, searchableGaps } from "../shared/draft.js";

/** The search for the gaps that another controller left. The local reasoner cannot word one. */
export const queryForGaps: Policy<{ question: string; gaps: string[] }, string | undefined> = {
  chat: ({ question, gaps }) =>
    searchableGaps(gaps).length > 0 ? `${question} ${searchableGaps(gaps).join(" ")}` : undefined,
  local: () => undefined,
};

/** The paper searches with the question and a refinement together. The local reasoner's leads are whole queries. */
export const queryPrefix: Policy<string, string> = { chat: (question) => `${question} `, local: () => "" };

/**
 * Whether a round with no new record is worth an assessment. A chat model may reflect or try other words, while the
 * local reasoner would read the same answer again.
 */
export const thinksAgain: Policy<void, boolean> = { chat: () => true, local: () => false };

/** Whether the last draft needs no further call. */
export const isDraftFinal: Policy<{ draft: Draft | null; evidence: MemoryRecord[]; proposal: string | null }, boolean> =
  {
    // Its citations hold, or the model has itself concluded that memory does not say.
    chat({ draft, evidence, proposal }) {
      if (!draft) return false;
      return draft.answer === null ? proposal === "answer" : isSound({ ...draft, gaps: [] }, evidence);
    },
    // It was drafted from every record, so another reading would give the same.
    local: () => true,
  };
