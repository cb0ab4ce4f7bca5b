import { z } from "zod";
import { judgment } from "../../../models/judgment.js";
import { outlined } from "../parts/abridge.js";
import { checkStated, FACT_RULES, Stated } from "../parts/facts.js";
import { EPISODE_RULES, Records, showNumbered } from "../parts/turns.js";

const texts = (records: z.infer<typeof Records>) => records.map(({ text }) => text);

const TELLING = `${EPISODE_RULES}
- Say on which day each step was told. Of an assistant's reply, which may be cut to an outline, give the main points.`;

export const writeEpisodes = judgment({
  name: "write_episodes",
  input: z.object({ turns: Records }),
  output: z.object({ episodes: z.array(Stated) }),
  prompt: `These turns, which may be far apart in time, return to one topic. Write up to three episodes of 3 to 6 sentences, one for each separate matter, or none if they are only small talk. "turns" holds the numbers of the turns that an episode draws on.
${TELLING}`,
  show: ({ turns }) => ({ turns: showNumbered(outlined(turns)) }),
  check: ({ episodes }, { turns }) => checkStated(episodes, turns),
});

export const continueEpisode = judgment({
  name: "continue_episode",
  input: z.object({ episode: Records, turns: Records }),
  output: z.object({ continued: Stated.nullable() }),
  prompt: `Do any of these turns carry on the very situation that the episode tells of, and add to it? If so, rewrite the episode to take them in, in at most 8 sentences and keeping its dates, and give their numbers in "turns". For a merely similar topic, general advice or any doubt, "continued" is null.
${TELLING}`,
  show: ({ episode, turns }) => ({ episode: texts(episode), turns: showNumbered(outlined(turns)) }),
  check: ({ continued }, { turns }) => checkStated(continued ? [continued] : [], turns),
});

export const refineFacts = judgment({
  name: "refine_facts",
  input: z.object({ episodes: Records, known: Records, turns: Records }),
  output: z.object({ facts: z.array(Stated) }),
  prompt: `List up to nine lasting facts from these turns, above all those that the episodes leave out: events, preferences, constraints, and how people and things are related. Skip what is "known", and an assistant's advice. If a turn contradicts a known fact, state what is now so, and since when.
${FACT_RULES}`,
  show: ({ episodes, known, turns }) => ({
    episodes: texts(episodes),
    known: texts(known),
    turns: showNumbered(outlined(turns)),
  }),
  check: ({ facts }, { turns }) => checkStated(facts, turns),
});
