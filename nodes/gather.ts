import { EVIDENCE } from "../controllers/shared/evidence.js";
import { gatherEvidence, wideSearch } from "../controllers/shared/gather.js";
import { isCrowded, repeatsLast } from "../controllers/shared/repeats.js";
import { withCompanions } from "../controllers/shared/support/later.js";
import { distinct, idsOf } from "../core/record.js";
import { workedOutFirst } from "../core/worked-out.js";
import { inOrder, searchReport } from "./retrieve.js";
import { asked } from "./runtime/state.js";
import { step } from "./runtime/step.js";

/** Widens the first search's `evidence` over the whole history, with no chat-model call. */
export const gather = step(async (state, run) => {
  const { query, evidence: held } = state;
  const found = await run.memory.search(query, wideSearch(asked(state), held));
  let records = distinct([...held, ...found]);
  if (records.length > 1) {
    records = inOrder(records, await run.judge(gatherEvidence, { query, held, found }));
  }
  if (isCrowded(records)) records = repeatsLast(records);
  const places = Math.max(EVIDENCE, held.length);
  const evidence = withCompanions(query, workedOutFirst(records), [], places).slice(0, places);
  const known = new Set(idsOf(held));
  const added = evidence.filter(({ id }) => !known.has(id));
  return { evidence, ...searchReport(query, added) };
});
