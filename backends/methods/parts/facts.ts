import { z } from "zod";
import { type Draft, derive } from "../../../core/derive.js";
import type { MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { strayNumbers } from "../../../models/numbered.js";
import { citedTurns, DATES_RULE, Records, showNumbered, turnsBefore, Written } from "./turns.js";
import type { View } from "./view.js";

/** How any fact is to be written, whichever judgment asks for it. */
export const FACT_RULES = `- One sentence each, understandable alone: names instead of pronouns, and the speaker's own names, numbers and titles.
- State only what was said. Keep a plan a plan, and a guess a guess.
- ${DATES_RULE}
- "turns" holds the numbers of the turns that the fact is taken from, and no others.`;

export const Stated = z.object({ text: Written, turns: z.array(z.int()).min(1) });
export type Stated = z.infer<typeof Stated>;

export const checkStated = (stated: readonly Stated[], shown: readonly unknown[]): string[] =>
  strayNumbers(
    stated.flatMap(({ turns }) => turns),
    shown.length,
    "turn",
  );

/** A model's statement as a record, with its sources checked and its dates resolved. */
export const toDraft = (kind: string, { text, turns }: Stated, shown: readonly MemoryRecord[]): Draft =>
  derive(kind, text, citedTurns(text, turns, shown));

/**
 * Makes a function that draws the facts from a unit's turns in one call. A method that wants more of each fact extends
 * `Stated`, gives the judgment a name of its own and explains the new fields in `rules`.
 */
export function factExtractor<Fact extends Stated>(name: string, fact: z.ZodType<Fact>, rules = "") {
  const extract = judgment({
    name,
    input: z.object({ earlier: Records, turns: Records }),
    output: z.object({ facts: z.array(fact) }),
    prompt: `List the facts in these conversation turns that are worth remembering: who people are, what they have, like, did and plan, what is stated of particular people, places and things, and advice or decisions that they may come back to. Skip greetings, praise and bare questions; an empty list is a fine reply. "earlier" turns only explain what the others refer to. Put down what was said even if you believe it false, and both sides if two turns disagree.
${FACT_RULES}
${rules}`,
    show: ({ earlier, turns }) => ({ earlier: showNumbered(earlier), turns: showNumbered(turns, earlier.length + 1) }),
    check: ({ facts }, { earlier, turns }) => checkStated(facts, [...earlier, ...turns]),
  });

  return async (turns: readonly MemoryRecord[], view: View): Promise<{ draft: Draft; stated: Fact }[]> => {
    const earlier = await turnsBefore(view, turns);
    const { facts } = await view.judge(extract, { earlier, turns });
    return facts
      .filter((stated) => stated.turns.some((number) => number > earlier.length))
      .map((stated) => ({ draft: toDraft("fact", stated, [...earlier, ...turns]), stated }));
  };
}
