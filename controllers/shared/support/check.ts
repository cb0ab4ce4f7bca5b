import { z } from "zod";
import { sentences } from "../../../core/english/sentences.js";
import type { MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { Asked, analyseAsked, Records, showAsked, showRecords } from "../asked.js";
import { Cited, citedAmong, locate } from "../citations.js";
import { citedSentences } from "../cited-sentences.js";
import { type Draft, noAnswer } from "../draft.js";
import { FAULTS, type Fault, faultIn, isBesideThePoint } from "./fault.js";

const Input = Asked.extend({ answer: z.string(), citations: z.array(Cited), records: Records });
type Input = z.infer<typeof Input>;

/** What code finds wrong with an answer that is words of its quotes. One sentence that bears it out is enough. */
export function faultInAnswer({ answer, citations, records, ...asked }: Input): Fault | undefined {
  const question = analyseAsked(asked, records);
  const faults = citedSentences(citations, records).flatMap((cited) => {
    const record = records.find(({ id }) => id === cited.id) as MemoryRecord;
    return sentences(cited.text).flatMap(({ text: quote }) => {
      const text = locate(answer, quote);
      return text && text.length < quote.length - 1 ? [faultIn(question, { record, quote, text }, records)] : [];
    });
  });
  const [fault] = faults;
  // In a chain, the last quote is rightly about somebody whom the question does not name.
  const chained = citations.length > 1 && fault === "someone else";
  return faults.every(Boolean) && !chained && fault !== "near thing" ? fault : undefined;
}

/** Does the sentence affirm this, of this person, as a fact? */
export const checkSupport = judgment({
  name: "check_support",
  input: Input,
  output: z.object({ fault: z.enum(Object.keys(FAULTS) as Fault[]).nullable() }),
  prompt: `You check an answer against the records that it cites. Do they affirm it as a fact, of the person and the thing that the question asks about?

fault is null if they do. If the question itself asks for a plan, a suggestion or what is not so, such a statement is no fault. Otherwise fault says why they do not:
- "denies": they say that it is not so.
- "supposes": it is a wish, a guess or a what-if.
- "plans": it is intended, and the question asks what has happened or is so.
- "suggests": it is only advice.
- "asks": it is only asked.
- "assistant": the assistant says it of itself.
- "someone else": it is about another person, even one of the same name.
- "near thing": it is about another thing of the same kind.`,
  show: ({ records, citations, answer, ...asked }) => ({
    records: showRecords(citedAmong(records, citations), asked.clock),
    ...showAsked(asked),
    answer,
  }),
  // A weak model is no judge of what code has found.
  compact: { ask: (input) => ({ decided: { fault: faultInAnswer(input) ?? null } }) },
  local: (input) => ({ fault: faultInAnswer(input) ?? null }),
});

/** What is left of a draft that failed the check: its sentences in place of its answer, or nothing. */
export function withoutAnswer(
  { citations }: Draft,
  fault: Fault,
  question: string,
  records: readonly MemoryRecord[],
): Draft {
  if (isBesideThePoint(fault)) return noAnswer(`${question} (${FAULTS[fault]})`);
  const said = citedSentences(citations, records).map(({ text }) => text);
  return { answer: said.join(" "), citations, gaps: [FAULTS[fault]] };
}
