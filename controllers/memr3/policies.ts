import type { MemoryRecord } from "../../core/record.js";
import type { Policy } from "../../models/judgment.js";
import { type Draft, isSound } from "../shared/draft.js";

/** The search for the gaps that another controller left. The local reasoner cannot word one. */
export const queryForGaps: Policy<{ question: string; gaps: string[] }, string | undefined> = {
  chat: ({ question, gaps }) => (gaps.length > 0 ? `${question} ${gaps.join(" ")}` : undefined),
  local: () => undefined,
};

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
