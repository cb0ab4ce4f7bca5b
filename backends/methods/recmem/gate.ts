import { derive, sourcesOf } from "../../../core/derive.js";
import { isAssistant } from "../../../core/english/people.js";
import { toIso } from "../../../core/fields.js";
import { type Filter, stretchesAround } from "../../../core/filter.js";
import { chronologically, distinct, idsOf, isReply, type MemoryRecord } from "../../../core/record.js";
import { contentWords, SHOWN_CHARACTERS } from "../parts/turns.js";
import type { Work } from "../parts/work.js";

export interface Gate {
  /** θsim: the cosine at which a turn is about the same thing as another, or as an episode. */
  similarity: number;
  /** θcount: how many such turns, the new one included, make a topic worth a model call. */
  count: number;
}

/** The most turns in a cluster, unless θcount is higher. */
const NEIGHBOURS = 10;
/** Marks turns that the model has seen, so that they do not count again even if it wrote nothing about them. */
const CLUSTER = "cluster";
/** An episode of this many turns is not added to: a few sentences could take in more only by dropping what they hold. */
const LONGEST = 16;

/** Of each turn, the one that comes `offset` places from it in its session. */
async function beside(turns: readonly MemoryRecord[], offset: number, work: Work): Promise<MemoryRecord[]> {
  const or = stretchesAround(turns, offset, offset);
  return or.length > 0 ? work.scan({ kind: "turn", or }) : [];
}

const byAssistant = ({ speaker }: MemoryRecord) => isAssistant(speaker);

/** Puts each message in place of the assistant's reply to it. As in the paper, the two count once. */
export async function asMessages(turns: readonly MemoryRecord[], work: Work): Promise<MemoryRecord[]> {
  const messages = (await beside(turns.filter(byAssistant), -1, work)).filter((turn) => !byAssistant(turn));
  return distinct(turns.map((turn) => (byAssistant(turn) && messages.find((one) => isReply(turn, one))) || turn));
}

/** Messages, each followed by the assistant's reply to it. */
export async function withReplies(messages: readonly MemoryRecord[], work: Work): Promise<MemoryRecord[]> {
  const next = await beside(
    messages.filter((turn) => !byAssistant(turn)),
    1,
    work,
  );
  return distinct([...messages, ...next.filter(byAssistant)]).sort(chronologically);
}

/** What each turn is about. Whole turns would cluster by whom they greet and thank, rather than by topic. */
function gists(turns: readonly MemoryRecord[]): { turn: MemoryRecord; gist: string }[] {
  const speakers = turns.flatMap(({ speaker }) => speaker ?? []);
  return turns
    .map((turn) => ({ turn, gist: contentWords(turn.text.slice(0, SHOWN_CHARACTERS), speakers).join(" ") }))
    .filter(({ gist }) => gist !== "");
}

/** The turns up to this one. An import stores later ones first, and they must wait for their own unit. */
function upTo({ at, session, sequence = 0 }: MemoryRecord): Filter {
  const later: Filter = session === undefined ? { ids: [] } : { session, sequence: { from: sequence + 1 } };
  return { kind: "turn", said: at === undefined ? {} : { to: toIso(Date.parse(at) + 1) }, not: later };
}

/** The clusters of turns that a unit brings up to θcount, each oldest first. Calls no model. */
export async function recurring(turns: readonly MemoryRecord[], work: Work, { similarity, count }: Gate) {
  const size = Math.max(NEIGHBOURS, count);
  const clusters: MemoryRecord[][] = [];
  const last = turns.at(-1);
  if (!last) return clusters;
  for (const { turn, gist } of gists(turns)) {
    const near = await work.nearest(gist, upTo(last), 3 * size, similarity);
    if (near.length + 1 < count) continue;
    const others = (await asMessages(near, work)).filter(({ id }) => id !== turn.id);
    if (others.length + 1 < count) continue;
    const sources = idsOf([turn, ...others]);
    const used = sourcesOf(await work.scan({ kind: ["episode", CLUSTER], status: ["active", "internal"], sources }));
    const cluster = [turn, ...others].filter(({ id }) => !used.includes(id)).slice(0, size);
    if (used.includes(turn.id) || cluster.length < count) continue;
    work.put(derive(CLUSTER, CLUSTER, cluster, { status: "internal" }));
    clusters.push(cluster.sort(chronologically));
  }
  return clusters;
}

/** Adds follow-ups to an episode's cluster. Forgetting one erases the episode, and must free all its turns to recur. */
export async function enlarge(work: Work, episode: MemoryRecord): Promise<void> {
  for (const cluster of await work.scan({ kind: CLUSTER, status: "internal", sources: episode.sources })) {
    work.put({ ...cluster, sources: sourcesOf([work.current(cluster), episode]) });
  }
}

/** Each stored episode that is the closest to some of the turns, and close enough, with those turns. */
export async function followUps(turns: readonly MemoryRecord[], work: Work, { similarity }: Gate) {
  const byEpisode = new Map<string, { episode: MemoryRecord; turns: MemoryRecord[] }>();
  if ((await work.scan({ kind: "episode" }, 1)).length === 0) return [];
  for (const { turn, gist } of gists(turns)) {
    const [episode] = await work.nearest(gist, { kind: "episode" }, 1, similarity);
    if (!episode || episode.sources.length >= LONGEST || episode.sources.includes(turn.id)) continue;
    byEpisode.set(episode.id, { episode, turns: [...(byEpisode.get(episode.id)?.turns ?? []), turn] });
  }
  return [...byEpisode.values()];
}
