/** A memory method's episodes tell a story in far fewer words than its turns, so more of it fits in a prompt. */
import { z } from "zod";
import { interleave } from "../../core/ranking/fuse.js";
import { distinct, type MemoryRecord } from "../../core/record.js";
import type { Placed } from "./entries.js";
import { roomFor } from "./passages.js";

export const EPISODE = "episode";
export const isEpisode = ({ kind }: MemoryRecord): boolean => kind === EPISODE;

export const Beginning = z.object({
  id: z.string(),
  at: z.string().optional(),
  session: z.string().optional(),
  sequence: z.number().optional(),
});
export type Beginning = z.infer<typeof Beginning>;

/** The ends, then the middle, then the middle of each half, so that any start of the list covers the whole. */
export function spreadEvenly<Item>(items: readonly Item[]): Item[] {
  const places = new Set([0, items.length - 1]);
  for (let parts = 2; places.size < items.length; parts *= 2) {
    for (let part = 1; part < parts; part += 2) places.add(Math.round(((items.length - 1) * part) / parts));
  }
  return [...places].flatMap((place) => items[place] ?? []);
}

/**
 * The records that fit in `tokens`, best first. An episode stands in for the turns that it retells, and alternates with
 * those that the search found for themselves. Room that is left goes to the turns' own words.
 */
export function withEpisodes(turns: readonly MemoryRecord[], episodes: readonly MemoryRecord[], tokens: number) {
  const retold = distinct(turns.map((turn) => episodes.find(({ sources }) => sources.includes(turn.id)) ?? turn));
  let room = tokens;
  return distinct([...interleave([retold, episodes]), ...turns]).filter((record, place) => {
    room -= roomFor(record);
    return room >= 0 || place === 0;
  });
}

/** Where each episode's first turn stands, for those whose first turn is among `turns`. */
export const beginningsOf = (episodes: readonly MemoryRecord[], turns: readonly MemoryRecord[]): Beginning[] =>
  episodes.flatMap(({ id, sources }) => {
    const first = turns.find((turn) => turn.id === sources[0]);
    return first ? Beginning.parse({ ...first, id }) : [];
  });

/** An episode is dated by its last turn, and has no place in its session. A story needs it where it begins. */
export const placed = (records: readonly MemoryRecord[], beginnings: readonly Beginning[]): Placed[] =>
  records.map((record) => {
    const beginning = beginnings.find(({ id }) => id === record.id);
    return beginning ? { ...record, ...beginning, until: record.at } : record;
  });
