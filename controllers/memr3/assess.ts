import { z } from "zod";
import { judgment } from "../../models/judgment.js";
import { Asked, Records, showAsked, showRecords } from "../shared/asked.js";
import { CALCULATION_RULE, Proposal } from "../shared/calculation.js";
import { Cited } from "../shared/citations.js";
import { compactAnswer } from "../shared/compact/form.js";
import { DRAFT_RULES, noAnswer } from "../shared/draft.js";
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
  prompt: `You answer a question from records of past conversations, in rounds. You see this round's records and your findings from earlier rounds; earlier records are not shown again.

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
  /** Searches again when the records name something that the question only describes. */
  async local(input, models) {
    const chain = await followChain(input, input.records, models);
    const findings = chain.map(({ citation }) => ({ ...citation, fact: citation.quote }));
    const common = { findings, calculation: null, reasoning: null };
    const open = chain.find(({ name }) => !input.queries.includes(name));
    if (open) return { ...common, ...noAnswer(open.question), action: "retrieve" as const, query: open.name };
    return { ...common, ...(await readAnswer(input, input.records, models)), action: "answer" as const, query: null };
  },
});
