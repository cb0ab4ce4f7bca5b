import { z } from "zod";
import { judgment } from "../../models/judgment.js";
import { Asked, Records, showAsked, showRecords } from "../shared/asked.js";
import { Story } from "./entries.js";
import { extractStory } from "./extract.js";

export const narrateTopic = judgment({
  name: "narrate_topic",
  input: Asked.extend({
    topic: z.string(),
    otherWords: z.array(z.string()),
    entries: z.number().optional(),
    records: Records,
    replies: z.array(z.string()),
  }),
  output: Story,
  prompt: `The question asks how a topic went over many conversations. The records are a selection from them, oldest first, and some may be about other things: leave those out. Use the records only. An "episode" retells several turns, and may hold several steps.

entries: the steps of the story, from the first to the latest. Code sorts them, and puts before each the day on which its earliest record was said.
- Give as many as the question asks for. If that is fewer than the steps, spread them from the first conversation to the last. If it does not say, give one for each distinct step on the topic, however small, and join only records that repeat one.
- text: a sentence or two, or a short phrase if only the order is asked for. Keep names, figures, decisions and outcomes, and say when one replaces an earlier one. If an event happened on another day than it was told, say when, from the record's "dates".
- Tell what people said and did. Unless only the order is asked for, also give the main points of an assistant's answer to each. Say that they are its advice, and never that they were followed unless a record does.
- citations: the records that the entry rests on, each with a short quote copied exactly from its text.
- Give no entries if the records tell of someone else, or of another thing than the one asked about.
overview: one or two sentences on the whole course and how things stand, with nothing that the entries lack. Null if only the order is asked for.
gaps: the parts of the question that no record covers, each as a short phrase. How a step turned out is no gap unless the question asks. Empty if there are none.`,
  show: (input) => ({ records: showRecords(input.records, input.clock), ...showAsked(input) }),
  local: extractStory,
});
