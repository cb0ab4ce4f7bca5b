import type { Asked } from "../controllers/shared/asked.js";
import { calculated, type Proposal } from "../controllers/shared/calculation.js";
import type { Draft } from "../controllers/shared/draft.js";
import { checkSupport, faultInAnswer, withoutAnswer } from "../controllers/shared/support/check.js";
import type { MemoryRecord } from "../core/record.js";
import type { Run } from "./runtime/run.js";

/**
 * Turns any reasoner's proposal into a draft: code does its arithmetic, and its quotes must bear it out. The check is
 * put to the reasoner only where code sees a fault, so a sound answer costs no further call.
 */
export async function checked(
  proposal: Proposal,
  asked: Asked,
  records: readonly MemoryRecord[],
  run: Run,
): Promise<Draft> {
  const draft = calculated(proposal, asked, records);
  const claim = { ...asked, answer: draft.answer?.trim() ?? "", citations: draft.citations, records: [...records] };
  if (!claim.answer || !faultInAnswer(claim)) return draft;
  const { fault } = await run.judge(checkSupport, claim);
  return fault ? withoutAnswer(draft, fault, asked.question, records) : draft;
}
