import { z } from "zod";
import type { Draft } from "../../../core/derive.js";
import { chronologically, distinct } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { eachOnce } from "../../../models/numbered.js";
import { abridged, REPLY_LENGTH } from "../parts/abridge.js";
import { checkStated, FACT_RULES, Stated, toDraft } from "../parts/facts.js";
import { Records, showNumbered } from "../parts/turns.js";
import type { View } from "../parts/view.js";
import type { Episode } from "./episodes.js";

const predictEpisodes = judgment({
  name: "predict_episodes",
  input: z.object({ titles: z.array(z.string()), known: Records }),
  output: z.object({ guesses: z.array(z.object({ n: z.int(), text: z.string() })) }),
  prompt: `Each title names a stretch of conversation that you cannot see. From the title and the known facts alone, guess in one or two plain statements what was said in it. Give one guess for each title, and invent no names or numbers.`,
  show: ({ titles, known }) => ({
    titles: titles.map((title, index) => ({ n: index + 1, title })),
    known: known.map(({ text }) => text),
  }),
  check: ({ guesses }, { titles }) => eachOnce(guesses, titles.length, "title"),
});

const findSurprises = judgment({
  name: "find_surprises",
  input: z.object({ guesses: z.array(z.string()), turns: Records }),
  output: z.object({ facts: z.array(Stated) }),
  prompt: `Someone who had not seen these conversation turns guessed what they say. List the facts in the turns that the guesses miss or get wrong, and that will still matter months from now: who people are, and what they have, like, did and plan. Skip what a guess states rightly and in full, and skip small talk, bare questions and an assistant's advice; an empty list is a fine reply.
${FACT_RULES}`,
  show: ({ guesses, turns }) => ({ guesses, turns: showNumbered(abridged(turns, REPLY_LENGTH.context)) }),
  check: ({ facts }, { turns }) => checkStated(facts, turns),
});

/** Predict, then calibrate: the facts of some episodes that their titles and the stored facts did not foretell. */
export async function surprises(view: View, episodes: readonly Episode[], similarity: number): Promise<Draft[]> {
  const recalled = episodes.map(({ draft }) => view.nearest(draft.text, { kind: "fact" }, 10, similarity));
  const known = distinct((await Promise.all(recalled)).flat()).sort(chronologically);
  const { guesses } = await view.judge(predictEpisodes, { titles: episodes.map(({ title }) => title), known });
  const turns = episodes.flatMap((episode) => episode.turns).sort(chronologically);
  const { facts } = await view.judge(findSurprises, { guesses: guesses.map(({ text }) => text), turns });
  return facts.map((stated) => toDraft("fact", stated, turns));
}
