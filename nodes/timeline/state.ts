import { z } from "zod";
import { Beginning } from "../../controllers/timeline/episodes.js";
import { listOf, State } from "../runtime/state.js";

export const TimelineState = State.extend({
  /** The ids of the evidence, best first. The evidence itself is in order of time. */
  ranking: listOf(z.string()),
  /** Names and synonyms under which the topic was also followed. */
  otherWords: listOf(z.string()),
  /** The ids of the records that are there only because they follow another. */
  replies: listOf(z.string()),
  /** The first turn of each episode in the evidence, by the episode's id. */
  beginnings: listOf(Beginning),
  /** More records speak of the topic than the evidence holds. */
  selective: z.boolean().default(false),
});
export type TimelineState = z.infer<typeof TimelineState>;
