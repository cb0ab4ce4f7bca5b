import { z } from "zod";
import { namesIn } from "../../core/english/names.js";
import { sentences } from "../../core/english/sentences.js";
import type { MemoryRecord } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { judgment } from "../../models/judgment.js";
import { excerpt } from "../shared/prompt-budget.js";
import { type Context, type Fact, type Round, readIn, Snapshot, workingContext } from "./context.js";

export const SUMMARY_TOKENS = 300;

function factsOf({ id, text, speaker }: { id?: string; text: string; speaker?: string }, follows?: string): Fact[] {
  const sources = id === undefined ? [] : [id];
  return sentences(text)
    .filter(({ text }) => terms(text).length > 0)
    .map(({ text }) => ({
      text: speaker ? `${speaker}: ${text}` : text,
      entities: [...namesIn(text).map((name) => name.text), ...sources, ...(follows ? [follows] : [])],
      sources,
    }));
}

/**
 * Every sentence that some rounds read, as it was written. Such a sentence need not stand alone ("450 euros."), so its
 * turn and the turn before count among its entities, which joins a reply to its question.
 */
export function verbatimFacts(rounds: readonly Round[], records: readonly MemoryRecord[]): Fact[] {
  const read = readIn(rounds, records);
  const before = ({ session, sequence = Number.NaN }: MemoryRecord) =>
    read.find((other) => other.session === session && other.sequence === sequence - 1);
  return [
    ...read.flatMap((record) => factsOf(record, before(record)?.id)),
    ...rounds.flatMap(({ observation = "", recalled }) => (recalled ? [] : factsOf({ text: observation }))),
  ];
}

export const compressRounds = judgment({
  name: "compress_rounds",
  input: z.custom<Context & { question: string }>(),
  output: Snapshot,
  prompt: `An agent is working on a question, and these rounds are about to leave its prompt. Write the snapshot that replaces them, and the earlier snapshot if there is one. Do not answer the question. Add nothing that is not written here, and copy numbers, dates and names as they are written.

summary: in under 150 words, what has been done and decided, and every finding that bears on the question, with its record's id. Carry over what still matters from the earlier snapshot.
open: what the question still needs.
facts: up to 30 statements from these rounds that could be wanted later, those with names and numbers first. Each stands alone, with names in place of pronouns. entities: the people, places and things that it connects, always spelt the same way. sources: the ids of the records that state it.`,
  show: ({ question, ...context }) => ({ ...workingContext(context), question }),
  local({ question, rounds, evidence, snapshots }) {
    const facts = verbatimFacts(rounds, evidence);
    const whole = [snapshots.at(-1)?.summary ?? "", ...facts.map(({ text }) => text)].join(" ").trim();
    return { summary: excerpt(whole, question, SUMMARY_TOKENS), open: [], facts };
  },
});
