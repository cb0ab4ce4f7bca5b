import { z } from "zod";
import { judgment, type Policy } from "../../models/judgment.js";
import { Asked, Records, showAsked, showRecords } from "../shared/asked.js";
import { CALCULATION_RULE, Proposal } from "../shared/calculation.js";
import { compactAnswer, type Given } from "../shared/compact/form.js";
import { DRAFT_RULES } from "../shared/draft.js";
import { stepLocally } from "./local.js";
import { Note } from "./note.js";

export const Step = z.object({ note: Note, reasoning: z.string(), search: z.string().nullable(), ...Proposal.shape });

/**
 * A chat model has lost all but its note, so a new search may bring back any record, even one that was found before and
 * did not fit the prompt. Only a repeated search looks further down. The local reasoner still has all that was found.
 */
export const recordsToPassOver: Policy<{ held: string[]; repeated: boolean }, string[]> = {
  chat: ({ held, repeated }) => (repeated ? held : []),
  local: ({ held }) => held,
};

export const takeStep = judgment({
  name: "take_step",
  input: Asked.extend({
    note: Note,
    reasoning: z.string(),
    /** Every search so far. A chat model sees the newest only. */
    searched: z.array(z.string()),
    records: Records,
    noteWords: z.number(),
    last: z.boolean(),
  }),
  output: Step,
  prompt: `You answer a question from records of past conversations, one search at a time. You see only the previous step: your note, your reasoning, the search and the records that it found. A record is shown again only if a search finds it again, so keep in your new note whatever you will need.

note: rewrite it whole, within limits.noteWords, so that the question could be answered from it alone.
- text: what is established for each part of the question, with names, numbers and dates; what is still open; and which searches found nothing.
- sources: for each fact in the text, its record's id and a short exact quote. Carry over those that still matter.
reasoning: a sentence or two on what to do next.
search: a few standalone words aimed at one open part, as a speaker would have put it, using names that you have learnt. Null when the answer is complete, when a search for each open part has failed, or when limits.lastStep is true.
Whether or not you search, give your best answer so far. You may cite the records and your note's sources.

${DRAFT_RULES}
${CALCULATION_RULE}`,
  show: ({ note, reasoning, searched, records, noteWords, last, ...asked }) => ({
    note: note.text || note.sources.length > 0 ? note : null,
    reasoning,
    search: searched.at(-1),
    records: showRecords(records, asked.clock),
    limits: { noteWords, lastStep: last },
    ...showAsked(asked),
  }),
  compact: compactAnswer((proposal, { note }: Given & { note: Note }) => ({
    ...proposal,
    note,
    reasoning: "",
    search: null,
  })),
  local: (input, models) => stepLocally(input, models),
});
