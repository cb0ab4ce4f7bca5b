/** The compact form of every judgment that ends in an answer. The model points; code quotes, dates and checks. */
import { z } from "zod";
import { wordingOf } from "../../../core/english/question.js";
import { sentences } from "../../../core/english/sentences.js";
import { chronologically, distinct, type MemoryRecord } from "../../../core/record.js";
import type { CompactForm } from "../../../models/judgment.js";
import { type Asked, searchText } from "../asked.js";
import type { Proposal } from "../calculation.js";
import { excerpt } from "../prompt-budget.js";
import { companionsOf, revisingSentences } from "../support/later.js";
import { proposalFrom } from "./proposal.js";

export type Given = Asked & { records: MemoryRecord[] };

/** The best records, and then those that may have overturned them. */
const SHOWN = { best: 4, later: 1, tokensEach: 100 };
const HISTORY = { lines: 2, tokensEach: 60 };
const ANSWER_CHARACTERS = 120;

const PROMPT = `Answer the question with a few words copied from the records, then give that record's number. If no record says, answer "unknown".`;

const EXAMPLE = {
  data: {
    records: ["[1] Omar: I fixed my bike on Monday.", "[2] Lena: We painted the hall pale green. It took ages."],
    question: "What colour is Lena's hall?",
  },
  reply: { answer: "pale green", record: 2 },
};

/** In the order spoken, so that a change follows what it changed. */
function fewRecords(query: string, records: readonly MemoryRecord[]): MemoryRecord[] {
  const best = records.slice(0, SHOWN.best);
  const later = [...companionsOf(query, records, records).values()].flat();
  return distinct([...best, ...later])
    .slice(0, SHOWN.best + SHOWN.later)
    .sort(chronologically)
    .map((record) => ({
      ...record,
      text: excerpt(record.text, query, SHOWN.tokensEach, revisingSentences(record, query, records)),
    }));
}

const spoken = ({ speaker, text }: { speaker?: string; text: string }) => (speaker ? `${speaker}: ${text}` : text);

/** A question with one answer needs no more citations than this, however many steps lead to it. */
const CITATIONS = 12;
const SHORT_ANSWER_WORDS = 10;
const REPEATS = 3;

/** For a judgment's `listBound`. A list or a count may cite any number of records, and each question asked has its own share. */
export function citationBound({ question }: Asked): number | undefined {
  const asked = sentences(question).filter(({ text }) => text.endsWith("?")).length;
  return wordingOf(question).scattered ? undefined : CITATIONS * Math.max(1, asked);
}

function repeatsItself(list: readonly unknown[]): boolean {
  const items = list.map((item) => JSON.stringify(item));
  return items.some((item) => items.filter((other) => other === item).length >= REPEATS);
}

/** A weak model says the same thing over and over, or copies out records until its list is full. */
function ranAway({ citations, answer, gaps, calculation }: Proposal, asked: Asked): boolean {
  const filled = citations.length >= (citationBound(asked) ?? Infinity);
  const short = (answer ?? "").split(/\s+/).length <= SHORT_ANSWER_WORDS;
  return (filled && short) || [citations, gaps, calculation?.events ?? []].some(repeatsItself);
}

/** `complete` adds the judgment's other fields to the proposal. */
export const compactAnswer = <Input extends Given, Output extends Proposal>(
  complete: (proposal: Proposal, input: Input) => Output,
): CompactForm<Input, Output> => ({
  ranAway,
  ask(input) {
    const { question, history, records } = input;
    const query = searchText(question, history);
    const shown = fewRecords(query, records);
    const finish = (answer: string, pointedAt?: MemoryRecord) =>
      complete(proposalFrom({ answer, pointedAt, shown }, input, records), input);
    if (shown.length === 0) return { decided: finish("") };
    // The bounds are for the server to enforce. A reply outside them is still read, since code checks what it says.
    const Reply = z.object({
      answer: z.string().meta({ maxLength: ANSWER_CHARACTERS }),
      record: z.int().meta({ enum: shown.map((_, index) => index + 1) }),
    });
    const before = query === question ? [] : history.slice(-HISTORY.lines);
    return {
      prompt: PROMPT,
      example: EXAMPLE,
      data: {
        records: shown.map((record, index) => `[${index + 1}] ${spoken(record)}`),
        history: before.map((line) => spoken({ ...line, text: excerpt(line.text, question, HISTORY.tokensEach) })),
        question,
      },
      output: Reply.transform(({ answer, record }) => finish(answer, shown[record - 1])),
    };
  },
});
