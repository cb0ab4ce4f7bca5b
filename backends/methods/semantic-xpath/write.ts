import { idsOf, type MemoryRecord } from "../../../core/record.js";
import { closestTo, leadIn, scaledTo, shortlyBefore } from "../parts/nearby.js";
import { timeOf } from "../parts/turns.js";
import type { Work } from "../parts/work.js";
import { ancestors, BY, latest, NODE, type Node, nodeIndex, placeOf, readArtifacts, subtree } from "./artifacts.js";
import { Branches } from "./branches.js";
import { Editor } from "./editor.js";
import { applyEdits, attributesOf, type Edit, type Scene, writeEdits } from "./edits.js";
import type { Schema } from "./schema.js";

/** Nodes in an editing prompt, beside their ancestors, by the reason for which they are there. */
const SHOWN = { closest: 25, latest: 10, artifacts: 20, within: 55 };

/** Reads the nodes that the turns may be about, and then the rest of their artifacts, the likeliest first. */
async function readNear(work: Work, turns: readonly MemoryRecord[], earlier: readonly MemoryRecord[]) {
  const branches = new Branches(work);
  const filter = { kind: NODE };
  const [closest, within] = [scaledTo(turns, SHOWN.closest), scaledTo(turns, SHOWN.within)];
  const most = closest + within + SHOWN.latest + SHOWN.artifacts;
  const oldest = await work.scan(filter, most + 1);
  if (oldest.length <= most) return branches.add(oldest).then(() => branches);

  const near = await branches.add([
    ...(await closestTo(work, [...earlier, ...turns], filter, closest)),
    ...(await shortlyBefore(work, turns, filter, SHOWN.latest)),
  ]);
  await branches.children([null], SHOWN.artifacts);
  let room = within;
  for (const artifact of new Set(near.map((record) => placeOf(branches.rootOf(record)).node))) {
    const held = await branches.descendants([artifact], room);
    room -= held.filter(({ id }) => !idsOf(near).includes(id)).length;
  }
  return branches;
}

/** Whether these turns have been worked through before, or later ones have. Only then do old revisions matter. */
async function isInThePast(work: Work, turns: readonly MemoryRecord[]): Promise<boolean> {
  const last = turns.at(-1);
  const later = last?.at === undefined ? [] : [{ said: { from: new Date(timeOf(last) + 1) } }];
  const or = [{ sources: idsOf(turns) }, ...later];
  return (await work.scan({ kind: NODE, status: ["active", "superseded"], or }, 1)).length > 0;
}

/**
 * Reads what the edits touch and the model was not shown: all that a removed node holds, and the siblings of one that
 * goes before another. Gives, by their numbers, the nodes to be inserted that are there already.
 */
async function readTouched(work: Work, branches: Branches, edits: readonly Edit[], { nodes }: Scene) {
  const ids = new Map(nodes.map(({ revision }, index) => [index + 1, revision?.node]));
  const shown = new Set(ids.values());
  const existing = new Map<number, string>();
  for (const edit of edits) {
    const node = ids.get(edit.n);
    if (edit.op === "remove" && node) await branches.descendants([node]);
    if (edit.op !== "insert") continue;
    const parent = edit.parent === null ? null : ids.get(edit.parent);
    if (parent === undefined) continue;
    if (edit.before !== null) await branches.children([parent]);
    const given = attributesOf(edit);
    const names = Object.values(given).map((label) => BY.name(parent, label));
    const twin = (await nodeIndex.find(work, [names], { limit: SHOWN.latest })).find((record) => {
      const { node, value } = placeOf(record);
      const agrees = value.attributes.every(([name, text], index) => index === 0 || (given[name] ?? text) === text);
      return !shown.has(node) && value.type === edit.type && agrees;
    });
    if (!twin) continue;
    await branches.add([twin]);
    ids.set(edit.n, placeOf(twin).node);
    existing.set(edit.n, placeOf(twin).node);
  }
  return existing;
}

/** The nodes as they stood after a past unit: those that would be shown today, and those that have gone since. */
function nodesThen(then: Node, now: Node, near: readonly Node[]): Node[] {
  const idsIn = (nodes: readonly Node[]) => new Set(nodes.map(({ revision }) => revision?.node));
  const [living, wanted] = [idsIn(subtree(now)), idsIn(near)];
  const all = subtree(then).slice(1);
  const gone = all.filter(({ revision }) => !living.has(revision?.node)).slice(-SHOWN.within);
  const picked = [...all.filter(({ revision }) => wanted.has(revision?.node)), ...gone];
  const shown = new Set([...picked, ...picked.flatMap(ancestors)]);
  return all.filter((node) => shown.has(node));
}

/** Turns a unit into insertions, changes and removals, with one call. */
export async function editArtifacts(work: Work, turns: readonly MemoryRecord[], schema: Schema): Promise<void> {
  await nodeIndex.update(work);
  const earlier = await leadIn(work, turns);
  const branches = await readNear(work, turns, earlier);
  const whole = (await isInThePast(work, turns)) ? await readArtifacts(work) : undefined;
  const near = subtree(latest(branches.artifacts)).slice(1);
  const nodes = whole ? nodesThen(latest(whole, turns.at(-1)), latest(whole), near) : near;
  const scene = { schema, nodes, earlier, turns };
  const { edits } = await work.judge(writeEdits, scene);
  const existing = await readTouched(work, branches, edits, scene);
  applyEdits(new Editor(work, whole ?? branches.artifacts, schema), edits, scene, existing);
  await nodeIndex.update(work);
}
