import { z } from "zod";
import { type Draft, derive } from "../../../core/derive.js";
import type { MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { strayNumbers } from "../../../models/numbered.js";
import { abridged, REPLY_LENGTH } from "../parts/abridge.js";
import {
  citedTurns,
  DATES_RULE,
  EPISODE_RULES,
  numbered,
  Records,
  showNumbered,
  turnsBefore,
  Written,
} from "../parts/turns.js";
import type { View } from "../parts/view.js";

/** Earlier turns that a unit is shown with. A correction may come several lines after the task that it corrects. */
const DIALOGUE = 6;

/** The turns as a writer sees them, where `assistant` is the speaker whose long turns are cut. */
export const shownBeside = (assistant: string) => (turns: readonly MemoryRecord[]) =>
  abridged(turns, REPLY_LENGTH.context, (speaker) => speaker === assistant);

const writeNotes = judgment({
  name: "write_conditional_notes",
  input: z.object({ turns: Records, inputs: z.array(z.int()) }),
  output: z.object({
    notes: z.array(
      z.object({
        input: z.int(),
        related: z.array(z.int()),
        context: Written,
        knowledge: Written,
        revises: z.boolean(),
      }),
    ),
  }),
  prompt: `"inputs" numbers some turns of this dialogue. Find those from which an assistant would learn how to serve the speaker later: a standing requirement, a like or dislike or the end of one, a correction or other verdict on an earlier reply, a lasting personal fact, or knowledge that the assistant would not otherwise have. People often tell these in passing. Greetings, small talk, polite interest in a topic, errands, single purchases and questions or requests that reveal nothing lasting teach nothing, and an empty list is a fine reply.
Write one note for each thing that is learnt, for an assistant that will read it long after, without the dialogue.
- "input" is the number of the turn that teaches it.
- "related" holds the numbers of the other turns that the note draws on, such as the task that a correction is about. It may be empty.
- "context" is a short phrase for the situation in which the note will matter. Name the kind of task or topic, so that a like request brings the note to mind.
- "knowledge" is what was learnt, in one sentence. Word feedback as what to do next time. Keep names, numbers and titles, and add nothing that was not said.
- "revises" is true if the speaker takes back or changes something that held before.
- Use names instead of pronouns. ${DATES_RULE}`,
  show: ({ turns, inputs }) => ({ turns: showNumbered(turns), inputs }),
  check: ({ notes }, { turns, inputs }) => [
    ...notes.flatMap(({ related }) => strayNumbers(related, turns.length, "turn")),
    ...notes.filter(({ input }) => !inputs.includes(input)).map(({ input }) => `Turn ${input} is not in "inputs".`),
  ],
});

const summariseDialogue = judgment({
  name: "summarise_dialogue",
  input: z.object({ turns: Records }),
  output: z.object({ summary: Written }),
  prompt: `Summarise this dialogue in at most 100 words.\n${EPISODE_RULES}`,
  show: ({ turns }) => ({ turns: showNumbered(turns) }),
});

export interface Note {
  draft: Draft;
  /** It takes back or changes something, which an earlier note may hold. */
  revises: boolean;
}

/** Writes down what the users' turns teach, each lesson with its circumstances, in the order said. */
export async function conditionalNotes(unit: readonly MemoryRecord[], view: View, assistant: string): Promise<Note[]> {
  const earlier = await turnsBefore(view, unit, DIALOGUE);
  const turns = [...earlier, ...unit];
  const inputs = unit.flatMap(({ speaker }, index) => (speaker === assistant ? [] : earlier.length + index + 1));
  if (inputs.length === 0) return [];
  const { notes } = await view.judge(writeNotes, { turns: shownBeside(assistant)(turns), inputs });
  return notes
    .toSorted((a, b) => a.input - b.input)
    .map(({ input, related, context, knowledge, revises }) => {
      const text = `${context}\n${knowledge}`;
      const speaker = numbered(turns, [input])[0]?.speaker;
      return { draft: derive("note", text, citedTurns(text, [...related, input], turns), { speaker }), revises };
    });
}

export const summary = async (turns: readonly MemoryRecord[], view: View): Promise<Draft> =>
  derive("summary", (await view.judge(summariseDialogue, { turns })).summary, turns);
