import { z } from "zod";
import { blankNote, Note } from "../../controllers/mempo/note.js";
import { listOf, State } from "../runtime/state.js";

export const MempoState = State.extend({
  /** The note. A step's `note` is its line in the trace. */
  memo: Note.default(blankNote),
  reasoning: z.string().default(""),
  searched: listOf(z.string()),
  /** The ids that the last search found. Only these records are shown to the model. */
  results: listOf(z.string()),
  /** Searches in a row that found nothing. */
  misses: z.number().default(0),
});
export type MempoState = z.infer<typeof MempoState>;
