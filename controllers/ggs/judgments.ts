import { judgment } from "../../models/judgment.js";
import { showAsked, showRecords } from "../shared/asked.js";
import { CALCULATION_RULE } from "../shared/calculation.js";
import { compactAnswer } from "../shared/compact/form.js";
import { DRAFT_RULES } from "../shared/draft.js";
import { planLocally, validateLocally } from "./local.js";
import { Plan, PlanInput, ValidateInput, Validation } from "./schemas.js";

/** The paper's perceiver and planner, in one call. */
export const planSearch = judgment({
  name: "plan_search",
  input: PlanInput,
  output: Plan,
  prompt: `You plan searches of past conversations, to answer a question.

criteria (first plan only, else empty): what must be found, in a few words each. Most questions need one. Put one before it only for something that is described but not named, or for each event to be compared; the last is the answer itself. "verifiable" if a record would state it, "plausible" if it takes judgment.

subtasks: up to three, with allowed strategies only. The question itself is always searched for, so word each query as a speaker would have put the fact, with names that have been learnt. For a list, try different sorts of item. Equal sequence numbers run together.
- hybrid: words and meaning. lexical: exact words, best for a name. semantic: meaning alone.
- window: within the dates that the query names. speaker: among the turns of the speaker that it names.
- From the records found before: neighbours (the turns around them), links (linked records).
- delegate: a slow, thorough search for a whole question.

A directive says how to replan. refine: sharpen the queries. change_path: look for something else. change_approach, break_symmetry: use other strategies. Never repeat what was tried. If the likely wordings have been tried and nothing new was learnt, give no subtasks.`,
  show: ({ unmet, learnt, directive, attempts, allowed, preferred, ...asked }) => ({
    allowed: allowed.join(", "),
    preferred: preferred.join(", "),
    tried: attempts.map(({ strategy, query, error }) => ({ strategy, query, failed: error ? true : undefined })),
    learnt: learnt.map(({ quote }) => quote),
    unmet,
    directive,
    ...showAsked(asked),
  }),
  local: planLocally,
});

/** The paper's meta-validator. It drafts the answer too, which saves a call. */
export const validateResult = judgment({
  name: "validate_result",
  input: ValidateInput,
  output: Validation,
  prompt: `You answer a question from records of past conversations, and judge the result against some criteria. If one is not met, there will be another search.

${DRAFT_RULES}
${CALCULATION_RULE}
- With no answer yet, still cite any record that is a step towards it: only cited records are shown again.
- met: for each criterion in order, whether the cited records meet it, in substance if not in wording. A plausible one is met by reasonable grounds, and a list unless the records point to a missing item.
- refuted: true if the records tell the thing asked about, but of somebody else.`,
  show: ({ records, criteria, ...asked }) => ({
    records: showRecords(records, asked.clock),
    criteria,
    ...showAsked(asked),
  }),
  compact: compactAnswer((proposal, { criteria }: ValidateInput) => ({
    ...proposal,
    met: criteria.map(() => proposal.answer !== null && proposal.gaps.length === 0),
    refuted: false,
  })),
  local: validateLocally,
});
