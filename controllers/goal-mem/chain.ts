import { z } from "zod";
import { judgment } from "../../models/judgment.js";
import { Asked, Records } from "../shared/asked.js";
import { followChain } from "../shared/reading/chain.js";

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
