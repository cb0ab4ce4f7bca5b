import { z } from "zod";
import { judgment } from "../../models/judgment.js";
import { Asked, Records, showAsked, showRecords } from "../shared/asked.js";
import { CALCULATION_RULE, Proposal } from "../shared/calculation.js";
import { Cited } from "../shared/citations.js";
import { compactAnswer } from "../shared/compact/form.js";
import { DRAFT_RULES } from "../shared/draft.js";
import { leadsOf } from "../shared/leads.js";
import { followChain } from "../shared/reading/chain.js";
import { readAnswer } from "../shared/reading/read.js";
import { ACTIONS } from "./route.js";

/** The paper's "evidence": an established fact. Ours carries the record and the quote that it rests on. */
export const Finding = Cited.extend({ fact: z.string() });
export type Finding = z.infer<typeof Finding>;

export const assessEvidence = judgment({
  name: "assess_evidence",
  input: Asked.extend({
    /** The newest records only. Older ones live on as findings, which keeps the prompt level. */
    records: Records,
    findings: z.array(Finding),
    gaps: z.array(z.string()),
    queries: z.array(z.string()),
    reasoning: z.string().nullable(),
  }),
  output: z.object({
    findings: z.array(Finding),
    ...Proposal.shape,
    action: z.enum(ACTIONS),
    query: z.string().nullable(),
    reasoning: z.string().nullable(),
  }),
  prompt: `You answer a question from records of past conversations, in rounds. You see this round's records and your findings from earlier rounds; an earlier record is shown again only if your query names it.

findings: every fact so far that bears on the question, earlier ones included, each naming its person and date, with its record's id and an exact quote. What is absent is a gap, never a finding. Leave it empty when you answer.

Then choose one action:
- "answer" when the answer is complete, or when further searches are unlikely to help. You may cite records and findings.
- "retrieve" when something is missing. query: a few standalone words aimed at one gap, as a speaker would have put it, using names that you have learnt, and unlike the queries already sent.
- "reflect" when the facts are in hand but need working out. reasoning: that working.
Whatever the action, give your best answer so far.

${DRAFT_RULES}
${CALCULATION_RULE}`,
  compact: compactAnswer((proposal) => ({
    ...proposal,
    findings: [],
    action: "answer" as const,
    query: null,
    reasoning: null,
  })),
  show: ({ records, findings, gaps, queries, reasoning, ...asked }) => ({
    records: showRecords(records, asked.clock),
    findings,
    gaps,
    queries,
    reasoning,
    ...showAsked(asked),
  }),
  /** While the reading leaves a gap, searches for the end of the chain, a description with no name, or missing words. */
  async local(input, models) {
    const { records, queries } = input;
    const chain = await followChain(input, records, models);
    const findings = chain.map(({ citation }) => ({ ...citation, fact: citation.quote }));
    const common = { findings, calculation: null, reasoning: null };
    const { sharpened, unnamed, missing, reworded } = leadsOf(input, chain, records);
    const unsent = (leads: (string | undefined)[]) => leads.find((lead) => lead && !queries.includes(lead)) ?? null;
    const draft = await readAnswer(input, records, models);
    const isOpen = draft.answer === null || draft.gaps.length > 0;
    const query = isOpen ? unsent([sharpened, ...unnamed, missing ?? reworded]) : null;
    return { ...common, ...draft, action: query ? ("retrieve" as const) : ("answer" as const), query };
  },
});
