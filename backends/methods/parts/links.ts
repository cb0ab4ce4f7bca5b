import { compact } from "../../../core/fields.js";
import type { Link, MemoryRecord } from "../../../core/record.js";
import type { Work } from "./work.js";

export const SUPERSEDES = "supersedes";
/** A record also names its predecessors' predecessors, this far back, so that a chain outlives a forgotten middle. */
const ANCESTORS = 16;

function distinctLinks(links: readonly Link[]): Link[] {
  return [...new Map(links.map((link) => [JSON.stringify([link.type, link.to]), link])).values()];
}

/** Stages a link. It is stored on `from` alone, and the `linksTo` filter finds it from the other end. */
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
