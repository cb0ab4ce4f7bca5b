import { z } from "zod";
import { judgment } from "../../models/judgment.js";
import { Asked, Records, showAsked, showRecords } from "../shared/asked.js";

const MOST_SEARCHES = 3;

export const suggestSearches = judgment({
  name: "suggest_searches",
  input: Asked.extend({ records: Records }),
  output: z.object({ searches: z.array(z.string()).max(MOST_SEARCHES) }),
  prompt: `An assistant is about to reply to the message under "question". The records are what one search of its memory of earlier conversations found.

Give up to ${MOST_SEARCHES} more searches, for what the reply may depend on and the records do not hold: a person or thing that a record only names, the other parts of a list, or a need or habit of the user's that would change the advice.
Word each as the user might have said it, in a few words. Give none if the records are enough, or if the message has nothing to do with the user's past.`,
  show: ({ records, ...asked }) => ({ records: showRecords(records, asked.clock), ...showAsked(asked) }),
});
