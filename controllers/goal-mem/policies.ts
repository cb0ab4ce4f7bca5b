import type { Policy } from "../../models/judgment.js";
import type { Grounding } from "./unify.js";

/** The local reasoner waits for a name to be searched for before it reads, whatever that search finds. */
export const readsAfterAnySearch: Policy<{ queries: string[] }, boolean> = {
  chat: () => false,
  local: ({ queries }) => queries.length > 0,
};

interface Claims {
  claims: Grounding[];
  /** How many of them the reasoner itself marked as unsound, so that its answer does not lean on them. */
  disowned: number;
}

/** A chat model states only new groundings. The local reasoner rereads every record, and states them all afresh. */
export const claimsToCheck: Policy<{ accepted: Grounding[]; stated: Grounding[] }, Claims> = {
  chat: ({ accepted, stated }) => ({
    claims: [...accepted, ...stated],
    disowned: stated.filter(({ typed, entailed }) => !(typed && entailed)).length,
  }),
  local: ({ stated }) => ({ claims: stated, disowned: 0 }),
};
