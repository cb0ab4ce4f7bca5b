import type { Said, Skip } from "../draft.js";

/** A message of a conversation that branches wherever one was edited or regenerated. */
export interface Branching {
  parent?: string | null;
  time: number;
}

/** The ids of the thread that the user last saw, first message first. Without `current` it ends at the newest leaf. */
export function liveThread(nodes: ReadonlyMap<string, Branching>, current?: string | null): string[] {
  const parents = new Set([...nodes.values()].map(({ parent }) => parent));
  const leaves = [...nodes].filter(([id]) => !parents.has(id)).sort(([, a], [, b]) => a.time - b.time);
  let id: string | null | undefined = current && nodes.has(current) ? current : leaves.at(-1)?.[0];
  const thread = new Set<string>();
  for (; id && nodes.has(id) && !thread.has(id); id = nodes.get(id)?.parent) thread.add(id);
  return [...thread].reverse();
}

/** Takes the turn at `index`, and all after it, out of a log whose user went back to that point. */
export const rewind = (turns: Said[], index: number): Skip[] =>
  index < 0 ? [] : turns.splice(index).map(({ place }) => ({ place, reason: "edited or regenerated" }));
