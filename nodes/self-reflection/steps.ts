import { citedSentences } from "../../controllers/shared/cited-sentences.js";
import { step } from "../runtime/step.js";

export const trim = step(({ draft, evidence }) => {
  const kept = citedSentences(draft?.citations ?? [], evidence);
  return { evidence: kept, note: `Kept the relevant sentences of ${kept.length} of ${evidence.length} records.` };
});
