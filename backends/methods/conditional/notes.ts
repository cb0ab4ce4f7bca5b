import { z } from "zod";
import { type Draft, derive } from "../../../core/derive.js";
import type { MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { strayNumbers } from "../../../models/numbered.js";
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

const Dialogue = z.object({ turns: Records, inputs: z.array(z.int()) });
const show = ({ turns, inputs }: z.infer<typeof Dialogue>) => ({ turns: showNumbered(turns), inputs });

const gateInputs = judgment({
  name: "gate_inputs",
  input: Dialogue,
  output: z.object({ keep: z.array(z.int()) }),
  prompt: `"inputs" numbers some turns of this dialogue. Under "keep", list those from which an assistant would learn how to serve the speaker later: a standing requirement, a correction or other verdict on an earlier reply, a personal fact, or knowledge that the assistant would not otherwise have. Leave out greetings, thanks, small talk, and questions or requests that reveal nothing lasting. An empty list is a fine reply.`,
  show,
  check: ({ keep }, { turns }) => strayNumbers(keep, turns.length, "turn"),
});

const writeNotes = judgment({
  name: "write_conditional_notes",
  input: Dialogue,
  output: z.object({
    notes: z.array(z.object({ input: z.int(), related: z.array(z.int()), context: Written, knowledge: Written })),
  }),
  prompt: `Write one note for each turn that "inputs" numbers, for an assistant that will read it long after, without the dialogue.
- "related" holds the numbers of the earlier turns that the note draws on, such as the task that a correction is about. It may be empty.
- "context" is one short sentence on the situation that prompted the input. Name the kind of task or topic, so that a like situation brings the note to mind.
- "knowledge" is what was learnt, in a sentence or two. Word feedback as what to do next time. Keep names, numbers and titles, and add nothing that was not said.
- Use names instead of pronouns. ${DATES_RULE}`,
  show,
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

/** Asks which of the users' turns teach something and, only if some do, writes each down with its circumstances. */
export async function conditionalNotes(unit: readonly MemoryRecord[], view: View, assistant: string): Promise<Draft[]> {
  const earlier = await turnsBefore(view, unit, DIALOGUE);
  const turns = [...earlier, ...unit];
  const inputs = unit.flatMap(({ speaker }, index) => (speaker === assistant ? [] : earlier.length + index + 1));
  if (inputs.length === 0) return [];
  const { keep } = await view.judge(gateInputs, { turns, inputs });
  const kept = inputs.filter((number) => keep.includes(number));
  if (kept.length === 0) return [];

  const { notes } = await view.judge(writeNotes, { turns, inputs: kept });
  return notes.map(({ input, related, context, knowledge }) => {
    const text = `${context}\n${knowledge}`;
    const speaker = numbered(turns, [input])[0]?.speaker;
    return derive("note", text, citedTurns(text, [...related, input], turns), { speaker });
  });
}

export const summary = async (turns: readonly MemoryRecord[], view: View): Promise<Draft> =>
  derive("summary", (await view.judge(summariseDialogue, { turns })).summary, turns);
