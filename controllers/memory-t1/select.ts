import { z } from "zod";
import type { MemoryRecord } from "../../core/record.js";
import { judgment } from "../../models/judgment.js";
import { Asked, Records, showAsked, showRecords } from "../shared/asked.js";
import { CALCULATION_RULE, Proposal } from "../shared/calculation.js";
import { citedAmong } from "../shared/citations.js";
import { citationBound, compactAnswer } from "../shared/compact/form.js";
import { DRAFT_RULES, type Draft } from "../shared/draft.js";
import { readAnswer } from "../shared/reading/read.js";
import { bySession, sessionOf } from "./rank.js";

export const Selection = z.object({ sessions: z.array(z.string()), ...Proposal.shape });

function citedSessions({ citations }: Draft, records: readonly MemoryRecord[]): string[] {
  return [...new Set(citedAmong(records, citations).map(sessionOf))];
}

/** The step that the paper trains: one reply names the evidence sessions and answers. */
export const selectEvidence = judgment({
  name: "select_evidence",
  input: Asked.extend({ records: Records, window: z.string().nullable() }),
  output: Selection,
  prompt: `You answer a question about when things happened, from candidate sessions of past conversations. The window, if given, is the time that the question asks about, as code has worked it out. Of similar events, take the one that happened in it, whenever it was told. What holds until it changes, such as a job or a home, may have been told long before: take the latest value that had begun by then.

sessions: the sessions that hold the evidence, and no others.

${DRAFT_RULES}
${CALCULATION_RULE}`,
  show: ({ records, window, ...asked }) => ({
    sessions: [...bySession(records)].map(([session, turns]) => ({
      session,
      records: showRecords(turns, asked.clock),
    })),
    window,
    ...showAsked(asked),
  }),
  listBound: citationBound,
  compact: compactAnswer((proposal, { records }) => ({ sessions: citedSessions(proposal, records), ...proposal })),
  async local(input, models) {
    const draft = await readAnswer(input, input.records, models);
    return { sessions: citedSessions(draft, input.records), ...draft, calculation: null };
  },
});
