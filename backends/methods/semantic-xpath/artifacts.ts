import { z } from "zod";
import type { Draft } from "../../../core/derive.js";
import { chronologically, type MemoryRecord, type Position } from "../../../core/record.js";
import { nameKey } from "../parts/names.js";
import { PayloadIndex } from "../parts/payload-index.js";
import { type Revision, VersionedTree, versionsOf } from "../parts/tree.js";
import type { View } from "../parts/view.js";
import type { Typed } from "./evaluate.js";
import { VERSION } from "./schema.js";

export const NODE = "node";

const Stored = z.object({
  type: z.string(),
  /** Pairs, because a database may reorder an object's keys. The first names the node. */
  attributes: z.array(z.tuple([z.string(), z.string()])),
  parent: z.string().nullable(),
  /** Orders siblings. */
  rank: z.number(),
});
export type Stored = z.infer<typeof Stored>;
export type Artifacts = VersionedTree<Stored>;

export const readArtifacts = (view: View): Promise<Artifacts> => VersionedTree.read(view, NODE, Stored);

export const toArtifacts = (records: readonly MemoryRecord[]): Artifacts => VersionedTree.of(records, NODE, Stored);

const Placed = z.object({ node: z.string(), value: Stored, removed: z.boolean() });
export const placeOf = ({ payload }: Draft) => Placed.parse(payload);

/** Revisions by their node and, unless they remove it, by what holds it and by its name there. */
export const BY = {
  node: (node: string) => ["node", node],
  parent: (parent: string | null) => ["parent", parent],
  name: (parent: string | null, label: string) => ["name", parent, nameKey(label)],
};

export const nodeIndex = new PayloadIndex(NODE, (record) => {
  const { node, value, removed } = placeOf(record);
  return [BY.node(node), ...(removed ? [] : [BY.parent(value.parent), BY.name(value.parent, labelOf(value))])];
});

/** A node as queries see it. The root and the versions have no revision. */
export interface Node extends Typed<Node> {
  /** The labels from its artifact down to itself. */
  path: string[];
  parent?: Node;
  revision?: Revision<Stored>;
}

export const labelOf = ({ attributes }: Stored): string => attributes[0]?.[1] ?? "";
export const subtree = (node: Node): Node[] => [node, ...node.children.flatMap(subtree)];
export const ancestors = ({ parent }: Node): Node[] => (parent?.path.length ? [...ancestors(parent), parent] : []);
export const recordsOf = (nodes: readonly Node[]): MemoryRecord[] => nodes.flatMap((one) => one.revision?.record ?? []);

function byParent(revisions: readonly Revision<Stored>[]): Map<string | null, Revision<Stored>[]> {
  const held = new Map<string | null, Revision<Stored>[]>();
  for (const revision of revisions.toSorted((a, b) => a.value.rank - b.value.rank)) {
    const { parent } = revision.value;
    if (!held.get(parent)?.push(revision)) held.set(parent, [revision]);
  }
  return held;
}

/** Gives `parent` the nodes that `id` holds, and so on down. */
function grow(parent: Node, id: string | null, held: ReturnType<typeof byParent>): Node {
  parent.children = (held.get(id) ?? []).map((revision) => {
    const { value, removed } = revision;
    const attributes = Object.fromEntries(removed ? [...value.attributes, ["removed", "true"]] : value.attributes);
    const path = [...parent.path, labelOf(value)];
    return grow({ type: value.type, attributes, children: [], path, parent, revision }, revision.node, held);
  });
  return parent;
}

const root = (): Node => ({ type: "", attributes: {}, children: [], path: [] });

/** Every artifact as it stands, or as it stood just after a turn. */
export const latest = (artifacts: Artifacts, turn?: Position): Node =>
  grow(root(), null, byParent(artifacts.at(turn).filter(({ removed }) => !removed)));

/** Every artifact that there has been, holding its versions. A version also holds what it removed, marked as such. */
export function history(artifacts: Artifacts): Node {
  const { revisions } = artifacts;
  const all = grow(root(), null, byParent(artifacts.at()));
  for (const artifact of all.children) {
    const ids = new Set(subtree(artifact).map(({ revision }) => revision?.node));
    const own = revisions.filter(({ node }) => ids.has(node));
    const state = new Map<string, Revision<Stored>>();
    artifact.children = versionsOf(own).map((turn, index) => {
      const made = own.filter((revision) => chronologically(revision.turn, turn) === 0);
      const changes = made.map((revision) => {
        const verb = revision.removed ? "removed" : state.has(revision.node) ? "changed" : "added";
        state.set(revision.node, revision);
        return `${verb} ${labelOf(revision.value)}`;
      });
      const attributes = { number: `${index + 1}`, change: changes.join("; "), date: turn.at?.slice(0, 10) ?? "" };
      const path = [...artifact.path, `${VERSION} ${index + 1}`];
      const shown = [...state.values()].filter((revision) => !revision.removed || made.includes(revision));
      const version = { type: VERSION, attributes, children: [], path, parent: artifact };
      return grow(version, artifact.revision?.node ?? null, byParent(shown));
    });
  }
  return all;
}
