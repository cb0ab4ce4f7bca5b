import { z } from "zod";
import { judgment } from "../../models/judgment.js";
import { Asked, analyseAsked, Records } from "../shared/asked.js";
import { followChain, isOfSpeaker, LIKELY } from "../shared/reading/chain.js";

/** The names that records give to what the question only describes. A chat model puts them in its own queries. */
export const findNames = judgment({
  name: "find_names",
  input: Asked.extend({ records: Records }),
  output: z.object({ names: z.array(z.string()) }),
  chat: () => ({ names: [] }),
  async local(input, models) {
    const chain = await followChain(input, input.records, models);
    const isLead = !isOfSpeaker(analyseAsked(input, input.records)) || (chain[0]?.confidence ?? 0) >= LIKELY;
    return { names: isLead ? chain.map(({ name }) => name) : [] };
  },
});
