import { partsOf } from "../../core/english/question-parts.js";
import type { MemoryRecord } from "../../core/record.js";
import type { LocalModels } from "../../models/judgment.js";
import type { Asked } from "../shared/asked.js";
import { type Draft, noAnswer } from "../shared/draft.js";
import { followChain } from "../shared/reading/chain.js";
import { readAnswer } from "../shared/reading/read.js";

async function readParts(asked: Asked, parts: string[], records: readonly MemoryRecord[], models: LocalModels) {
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

/** Searches for each part of the question, and for each name that a part only describes, and then reads the parts. */
export async function stepLocally(
  input: Asked & { records: MemoryRecord[]; searched: string[]; last: boolean },
  models: LocalModels,
) {
  const { question, records, searched, last } = input;
  const parts = partsOf(question);
  const chains = parts.map((part) => followChain({ ...input, question: part }, records, models));
  const hops = (await Promise.all(chains)).flat();
  const wanted = [...(parts.length > 1 ? parts : []), ...hops.map(({ name }) => name)];
  const search = (last ? undefined : wanted.find((query) => !searched.includes(query))) ?? null;
  const note = {
    text: hops.map(({ citation }) => citation.quote).join(" "),
    sources: hops.map(({ citation }) => citation),
  };
  const draft = search === null ? await readParts(input, parts, records, models) : noAnswer(question);
  return { note, reasoning: "", search, ...draft, calculation: null };
}
