import { z } from "zod";
import { sentences } from "../../../core/english/sentences.js";
import { idsOf, type MemoryRecord, type Position } from "../../../core/record.js";
import { formatInstant } from "../../../core/time/format.js";
import { PayloadIndex } from "../parts/payload-index.js";
import { type Revision, VersionedTree } from "../parts/tree.js";
import type { View } from "../parts/view.js";

export const LEAF = "leaf";

const Leaf = z.object({
  person: z.string(),
  path: z.string(),
  value: z.string(),
  /** For each sentence of the value, the turns that it may draw on. Without it, each may draw on any source. */
  origins: z.array(z.array(z.string())).optional(),
  /** The editor rewrote it, so what it lacks was left out on purpose, and not shed for want of room. */
  rewritten: z.boolean().optional(),
  /** When the leaf last let go of turns that it no longer draws on. */
  renewed: z.string().optional(),
});
export type Leaf = z.infer<typeof Leaf>;
export type Profiles = VersionedTree<Leaf>;

/** The trunks, each with the branches that a profile starts from. */
export const TRUNK = {
  biological: ["identity", "health", "diet", "routine"],
  psychological: ["traits", "values", "interests", "preferences", "instructions", "goals"],
  social: ["family", "friends", "pets", "home", "work", "education", "community"],
};

export const SEGMENT = /^[\p{Ll}\p{Lo}][\p{Ll}\p{Lo}\p{N}_]{0,39}$/u;

export interface Shape {
  trunk: Record<string, string[]>;
  leafLength: number;
  leaves: number;
}

export const readProfiles = (view: View): Promise<Profiles> => VersionedTree.read(view, LEAF, Leaf);

export const profilesOf = (records: readonly MemoryRecord[]): Profiles => VersionedTree.of(records, LEAF, Leaf);

const Indexed = z.object({ node: z.string(), removed: z.boolean(), value: Leaf });

export const leafIndex = new PayloadIndex(LEAF, ({ payload }) => {
  const { node, removed, value } = Indexed.parse(payload);
  return [["node", node], ...(removed ? [] : [["filled", value.person]])];
});

const activeAt = (view: View, nodes: readonly string[]) => leafIndex.find(view, [nodes.map((node) => ["node", node])]);

/** The latest revision of each of these records' nodes. Forgetting a long run of revisions can revive an older one. */
export async function headsOf(view: View, records: readonly MemoryRecord[]): Promise<Profiles> {
  const nodes = new Set(records.map(({ payload }) => Indexed.parse(payload).node));
  const latest = profilesOf(await activeAt(view, [...nodes])).at();
  return profilesOf(latest.map(({ record }) => record));
}

/** The leaves of these people that hold something now. No earlier version is read. */
export async function leavesOf(view: View, people: readonly string[]): Promise<Revision<Leaf>[]> {
  return filledLeaves(await headsOf(view, await leafIndex.find(view, [people.map((person) => ["filled", person])])));
}

/** What it takes to revise some nodes: their heads, and whatever these turns did to them when last worked through. */
export async function nodesOf(view: View, nodes: readonly string[], turns: readonly MemoryRecord[]): Promise<Profiles> {
  const heads = await activeAt(view, nodes);
  const earlier = await view.scan({ kind: LEAF, status: "superseded", sources: idsOf(turns) });
  return profilesOf([...earlier, ...heads]);
}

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

export const showLeaf = ({ value: { person, path, value }, record: { at, timeZone = "UTC" } }: Revision<Leaf>) => ({
  person,
  path,
  value,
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
