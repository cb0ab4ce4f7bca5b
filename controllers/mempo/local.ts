import type { MemoryRecord } from "../../core/record.js";
import type { LocalModels } from "../../models/judgment.js";
import type { Asked } from "../shared/asked.js";
import { noAnswer } from "../shared/draft.js";
import { nextSearch, readParts } from "../shared/reading/parts.js";

/** Searches for each part of the question, and for each name that a part only describes, and then reads the parts. */
export async function stepLocally(
  input: Asked & { records: MemoryRecord[]; searched: string[]; last: boolean },
  models: LocalModels,
) {
  const { question, records, last } = input;
  const { query, hops } = await nextSearch(input, models);
  const search = (last ? undefined : query) ?? null;
  const note = {
    text: hops.map(({ citation }) => citation.quote).join(" "),
    sources: hops.map(({ citation }) => citation),
  };
  const draft = search === null ? await readParts(input, records, models) : noAnswer(question);
  return { note, reasoning: "", search, ...draft, calculation: null };
}
