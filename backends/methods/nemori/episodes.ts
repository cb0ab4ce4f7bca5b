import { z } from "zod";
import { type Draft, derive, sourcesOf } from "../../../core/derive.js";
import { toIso } from "../../../core/fields.js";
import { chronologically, distinct, type MemoryRecord } from "../../../core/record.js";
import { judgment } from "../../../models/judgment.js";
import { strayNumbers } from "../../../models/numbered.js";
import { outlined } from "../parts/abridge.js";
import { EPISODE_RULES, episodeFrom, Records, showNumbered, Written } from "../parts/turns.js";
import type { View } from "../parts/view.js";
import type { Work } from "../parts/work.js";

const Told = z.object({ title: Written, text: Written });
type Told = z.infer<typeof Told>;

const TELLING = `- "title" names who talks about what, in 10 to 20 words. "text" tells what each person did, asked, wanted and decided, with every name and figure that could be asked about later. Of an assistant's reply, which may be cut to an outline, it gives the main points.
- Write densely, at about 20 words for each turn or fewer. The day of the talk itself is kept beside the text, so leave it out.
${EPISODE_RULES}`;

const narrateEpisodes = judgment({
  name: "narrate_episodes",
  input: z.object({ turns: Records }),
  output: z.object({ episodes: z.array(z.object({ turns: z.array(z.int()).min(1), ...Told.shape })).min(1) }),
  prompt: `Divide these conversation turns into episodes, one for each topic, and narrate each. Every turn belongs to exactly one episode, whose "turns" holds its number. Topics may interleave. Begin a new episode whenever the subject or purpose changes, or after a pause of over 30 minutes; most have 2 to 15 turns.
${TELLING}`,
  show: ({ turns }) => ({ turns: showNumbered(outlined(turns)) }),
  check: ({ episodes }, { turns }) =>
    strayNumbers(
      episodes.flatMap((episode) => episode.turns),
      turns.length,
      "turn",
    ),
});

const joinEpisodes = judgment({
  name: "join_episodes",
  input: z.object({ known: Records, fresh: Records }),
  output: z.object({ joins: z.array(z.object({ known: z.int(), fresh: z.int(), ...Told.shape })) }),
  prompt: `A conversation was cut into parts, and one event may have been narrated in two halves. List each pair of a known and a fresh episode that tell of the very same event, and rewrite the two as one that loses nothing. A related topic is not the same event, and an empty list is a fine reply. Use each episode once at most.
${TELLING}`,
  show: ({ known, fresh }) => ({ known: showNumbered(known), fresh: showNumbered(fresh) }),
  check: ({ joins }, sides) =>
    (["known", "fresh"] as const).flatMap((side) => {
      const numbers = joins.map((join) => join[side]);
      const repeated = new Set(numbers).size < numbers.length ? [`Use each ${side} episode once at most.`] : [];
      return [...repeated, ...strayNumbers(numbers, sides[side].length, `${side} episode`)];
    }),
});

export interface Episode {
  title: string;
  turns: MemoryRecord[];
  draft: Draft;
}

/** The title opens the text, so that both are embedded. */
const textOf = ({ title, text }: Told) => `${title}\n${text}`;

/** Mends a model's groups of the numbers 1 to `count`: a repeat stays in its first, and an omission joins its neighbour's. */
export function partition(groups: readonly (readonly number[])[], count: number): number[][] {
  const owners = Array.from({ length: count }, (_, index) => groups.findIndex((group) => group.includes(index + 1)));
  const mended = groups.map((): number[] => []);
  let owner = owners.find((found) => found >= 0) ?? 0;
  for (const [index, found] of owners.entries()) {
    if (found >= 0) owner = found;
    mended[owner]?.push(index + 1);
  }
  return mended;
}

export async function narrate(turns: readonly MemoryRecord[], view: View): Promise<Episode[]> {
  const { episodes } = await view.judge(narrateEpisodes, { turns });
  const groups = partition(
    episodes.map((episode) => episode.turns),
    turns.length,
  );
  return episodes.flatMap((told, index) => {
    const own = groups[index] ?? [];
    if (own.length === 0) return [];
    const draft = { ...episodeFrom(textOf(told), own, turns), payload: { title: told.title } };
    return { title: told.title, turns: turns.filter((_, place) => own.includes(place + 1)), draft };
  });
}

const HOUR = 3_600_000;
/** An episode of this many turns is not added to, so that a long talk on one subject does not outgrow a prompt. */
const LONGEST = 60;

/** The stored episodes that are most like this one and end within an hour of it. */
async function adjoining(work: Work, { draft, turns }: Episode): Promise<MemoryRecord[]> {
  const [first, last] = [turns[0]?.at, turns.at(-1)?.at];
  if (first === undefined || last === undefined) return [];
  const said = { from: toIso(Date.parse(first) - HOUR), to: toIso(Date.parse(last) + HOUR + 1) };
  const near = await work.nearest(draft.text, { kind: "episode", said }, 5);
  return near.filter((episode) => sourcesOf([episode, draft]).length <= LONGEST);
}

/** Stages episodes. One that continues a stored episode's event takes that one's place, rewritten to tell of both. */
export async function join(work: Work, episodes: readonly Episode[]): Promise<void> {
  const candidates = await Promise.all(episodes.map((episode) => adjoining(work, episode)));
  const known = distinct(candidates.flat()).sort(chronologically);
  const fresh = episodes.map(({ draft }) => draft);
  const { joins } = known.length > 0 ? await work.judge(joinEpisodes, { known, fresh }) : { joins: [] };
  for (const [index, draft] of fresh.entries()) {
    const told = joins.find((pair) => pair.fresh === index + 1);
    const earlier = told && candidates[index]?.find(({ id }) => id === known[told.known - 1]?.id);
    if (!told || !earlier) work.put(draft);
    else
      work.put(derive("episode", textOf(told), [earlier, draft], { id: earlier.id, payload: { title: told.title } }));
  }
}
