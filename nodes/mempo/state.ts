import { z } from "zod";
import { blankNote, Note } from "../../controllers/mempo/note.js";
import { listOf, State } from "../runtime/state.js";

export const MempoState = State.extend({
  /** The paper's running note. It is called `memo` because `note` is a step's line in the trace. */
  memo: Note.default(blankNote),
  reasoning: z.string().default(""),
  searched: listOf(z.string()),
  /** The ids that the last search found. Only these records are shown to the model. */
  results: listOf(z.string()),
  /** Searches in a row that found nothing. */
  misses: z.number().default(0),
});
export type MempoState = z.infer<typeof MempoState>;
