import { z } from "zod";
import type { MemoryRecord } from "../../core/record.js";
import { judgment, type LocalModels } from "../../models/judgment.js";
import { Asked, Records } from "../shared/asked.js";
import { type Draft, noAnswer } from "../shared/draft.js";
import { about, advances, followChain } from "../shared/reading/chain.js";
import type { Hop } from "../shared/reading/hops.js";
import { readAnswer } from "../shared/reading/read.js";

/** Reads the answer at a chain's end. */
export async function readChain(
  asked: Asked,
  chain: readonly Hop[],
  records: readonly MemoryRecord[],
  models: LocalModels,
): Promise<Draft> {
  const last = chain.at(-1);
  if (!last) return readAnswer(asked, records, models);
  const draft = await readAnswer({ ...asked, question: last.question }, about(last, records), models);
  return advances(draft, chain) ? draft : noAnswer(last.question);
}

/** The names that records give to what the question only describes. A chat model puts them in its own queries. */
export const findNames = judgment({
  name: "find_names",
  input: Asked.extend({ records: Records }),
  output: z.object({ names: z.array(z.string()) }),
  chat: () => ({ names: [] }),
  local: async (input, models) => ({
    names: (await followChain(input, input.records, models)).map(({ name }) => name),
  }),
});
