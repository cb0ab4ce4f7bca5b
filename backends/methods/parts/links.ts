import { compact } from "../../../core/fields.js";
import type { Filter } from "../../../core/filter.js";
import { distinct, idsOf, type Link, type MemoryRecord } from "../../../core/record.js";
import type { View } from "./view.js";
import type { Work } from "./work.js";

export const SUPERSEDES = "supersedes";
/** A record also names its predecessors' predecessors, this far back, so that a chain outlives a forgotten middle. */
const ANCESTORS = 16;

function distinctLinks(links: readonly Link[]): Link[] {
  return [...new Map(links.map((link) => [JSON.stringify([link.type, link.to]), link])).values()];
}

/** Stages a link. It is stored on `from` alone, and `walk` follows it both ways. */
export function link(work: Work, from: MemoryRecord, type: string, to: { id: string }, weight?: number): MemoryRecord {
  const record = work.current(from);
  if (record.id === to.id) return record;
  return work.put({ ...record, links: distinctLinks([...(record.links ?? []), compact({ type, to: to.id, weight })]) });
}

/** Retires a record in favour of another, and returns that one. Forgetting the successor revives it. */
export function supersede(work: Work, outdated: MemoryRecord, successor: MemoryRecord): MemoryRecord {
  const old = work.current(outdated);
  if (old.id === successor.id) return old;
  work.put({
    ...old,
    status: "superseded",
    successor: successor.id,
    valid: compact({ ...old.valid, to: successor.at }),
  });
  const ancestors = (old.links ?? []).filter(({ type }) => type === SUPERSEDES).slice(-ANCESTORS);
  for (const { to } of ancestors) link(work, successor, SUPERSEDES, { id: to });
  return link(work, successor, SUPERSEDES, old);
}

interface Walk {
  /** Default: 1. */
  hops?: number;
  /** The types of link to follow. Default: all. */
  types?: readonly string[];
  /** Only records that match are visited. Default: active ones. */
  filter?: Filter;
  /** Default: 100. */
  limit?: number;
}

/** The records that links lead to, in either direction, nearest first and without the starting ones. */
export async function walk(view: View, start: readonly MemoryRecord[], options: Walk = {}): Promise<MemoryRecord[]> {
  const { hops = 1, types, filter = {}, limit = 100 } = options;
  const targets = ({ links = [] }: MemoryRecord) =>
    links.filter(({ type }) => types?.includes(type) ?? true).map(({ to }) => to);
  const visited = new Set(idsOf(start));
  const reached: MemoryRecord[] = [];
  let front = start;
  for (let hop = 0; hop < hops && front.length > 0 && reached.length < limit; hop++) {
    const around = await view.scan({ and: [filter], or: [{ ids: front.flatMap(targets) }, { linksTo: idsOf(front) }] });
    const joined = (a: MemoryRecord) => around.filter((b) => targets(a).includes(b.id) || targets(b).includes(a.id));
    front = distinct(front.flatMap(joined)).filter(({ id }) => !visited.has(id));
    for (const { id } of front) visited.add(id);
    reached.push(...front);
  }
  return reached.slice(0, limit);
}
