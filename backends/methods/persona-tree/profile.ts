import { z } from "zod";
import { sentences } from "../../../core/english/sentences.js";
import type { MemoryRecord, Position } from "../../../core/record.js";
import { formatInstant } from "../../../core/time/format.js";
import { type Revision, VersionedTree } from "../parts/tree.js";
import type { View } from "../parts/view.js";

const LEAF = "leaf";

const Leaf = z.object({ person: z.string(), path: z.string(), value: z.string() });
export type Leaf = z.infer<typeof Leaf>;
export type Profiles = VersionedTree<Leaf>;

/** The trunks, each with the branches that a profile starts from. */
export const TRUNK = {
  biological: ["identity", "health", "diet", "routine"],
  psychological: ["traits", "values", "interests", "dislikes", "goals"],
  social: ["family", "friends", "pets", "home", "work", "education", "community"],
};

export const SEGMENT = /^[\p{Ll}\p{Lo}][\p{Ll}\p{Lo}\p{N}_]{0,39}$/u;

export interface Shape {
  trunk: Record<string, string[]>;
  leafLength: number;
  leaves: number;
}

export const readProfiles = (view: View): Promise<Profiles> => VersionedTree.read(view, LEAF, Leaf);

/** The leaves that hold something, now or just after a turn, in order of person and path. */
export const filledLeaves = (profiles: Profiles, turn?: Position): Revision<Leaf>[] =>
  profiles
    .at(turn)
    .filter(({ removed }) => !removed)
    .sort((a, b) => (a.node < b.node ? -1 : 1));

export const nodeOf = (person: string, path: string): string => JSON.stringify([person, path]);

/** Whose profiles these turns can change. An assistant has none, and a turn with no speaker is the user's. */
export const peopleIn = (turns: readonly MemoryRecord[]): string[] =>
  [...new Set(turns.map(({ speaker = "user" }) => speaker))].filter((name) => !/^(assistant|system|tool)$/.test(name));

export const showLeaf = ({ value, record: { at, timeZone = "UTC" } }: Revision<Leaf>) => ({
  ...value,
  asOf: at && formatInstant(at, timeZone),
});

/** Drops the oldest sentences, which earlier versions still hold, until a value fits. A lone long one is cut short. */
export function shorten(value: string, length: number): string {
  const all = sentences(value);
  const first = all.find(({ start }) => value.length - start <= length);
  if (first) return value.slice(first.start);
  const cut = value.slice(all.at(-1)?.start).slice(0, length - 1);
  return `${cut.replace(/\s+\S*$|\p{Surrogate}$/u, "")}…`;
}
