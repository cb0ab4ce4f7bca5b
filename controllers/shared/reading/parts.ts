/** A question of several parts, without a chat model: what to search for next, and how to read the parts. */
import { partsOf } from "../../../core/english/question-parts.js";
import type { MemoryRecord } from "../../../core/record.js";
import type { LocalModels } from "../../../models/judgment.js";
import type { Asked } from "../asked.js";
import { type Draft, noAnswer } from "../draft.js";
import { followChain } from "./chain.js";
import { readAnswer } from "./read.js";

export async function readParts(asked: Asked, records: readonly MemoryRecord[], models: LocalModels) {
  const parts = partsOf(asked.question);
  const drafts: Draft[] = [];
  for (const [place, question] of parts.entries()) {
    const history = [...asked.history, ...parts.slice(0, place).map((text) => ({ text }))];
    const draft = await readAnswer({ ...asked, question, history }, records, models);
    drafts.push(draft.answer === null && parts.length > 1 ? noAnswer(question) : draft);
  }
  const rated = drafts.flatMap(({ confidence }) => confidence ?? []);
  return {
    answer: drafts.flatMap(({ answer }) => answer ?? []).join("; ") || null,
    citations: drafts.flatMap(({ citations }) => citations),
    gaps: [...new Set(drafts.flatMap(({ gaps }) => gaps))],
    // The answer is right only if each of its parts is.
    confidence: rated.length > 0 ? Math.min(...rated) : undefined,
    passages: drafts.flatMap(({ passages = [] }) => passages),
  };
}

/** The first part, or name that a part only describes, that has not been searched for, and the hops that gave the names. */
export async function nextSearch(input: Asked & { records: MemoryRecord[]; searched: string[] }, models: LocalModels) {
  const { question, records, searched } = input;
  const parts = partsOf(question);
  const chains = parts.map((part) => followChain({ ...input, question: part }, records, models));
  const hops = (await Promise.all(chains)).flat();
  const wanted = [...(parts.length > 1 ? parts : []), ...hops.map(({ name }) => name)];
  return { query: wanted.find((query) => !searched.includes(query)), hops };
}
