import { z } from "zod";
import { judgment } from "../../models/judgment.js";
import { Asked, Records, showAsked, showRecords } from "./asked.js";
import { CALCULATION_RULE, Proposal } from "./calculation.js";
import { citationBound, compactAnswer } from "./compact/form.js";
import { DRAFT_RULES } from "./draft.js";
import { readAnswer } from "./reading/read.js";

export const composeAnswer = judgment({
  name: "compose_answer",
  input: Asked.extend({ records: Records, notes: z.array(z.string()) }),
  output: Proposal,
  prompt: `You answer a question from records of past conversations. Notes, if given, are earlier working: use them as leads, and trust the records.

${DRAFT_RULES}
${CALCULATION_RULE}`,
  show: (input) => ({ records: showRecords(input.records, input.clock), notes: input.notes, ...showAsked(input) }),
  listBound: citationBound,
  compact: compactAnswer((proposal) => proposal),
  local: async (input, models) => ({ ...(await readAnswer(input, input.records, models)), calculation: null }),
});
