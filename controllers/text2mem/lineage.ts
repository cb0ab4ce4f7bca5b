import { derive } from "../../core/derive.js";
import { sentences } from "../../core/english/sentences.js";
import { LINEAGE } from "../../core/lineage.js";
import { chronologically, type MemoryRecord } from "../../core/record.js";
import { contentId } from "../../core/turn.js";
import { governanceOf, governed, isReserved, narrowest } from "./governance.js";

/** A record made from others. It links to them, rests on their turns, and keeps their tags and permissions. */
export function child(kind: keyof typeof LINEAGE, text: string, parents: readonly MemoryRecord[]): MemoryRecord {
  const ids = parents.map(({ id }) => id);
  const weights = parents.flatMap(({ weight }) => weight ?? []);
  const draft = derive(kind, text, parents, {
    links: ids.map((to) => ({ type: LINEAGE[kind], to })),
    tags: [...new Set(parents.flatMap(({ tags = [] }) => tags))].filter((tag) => !isReserved(tag)),
    weight: weights.length > 0 ? weights.reduce((most, weight) => Math.max(most, weight)) : undefined,
  });
  const rules = parents.map(governanceOf);
  return governed(
    { ...draft, id: `${kind}:${contentId(JSON.stringify([ids.toSorted(), text]))}` },
    {
      readers: narrowest(rules.map(({ readers }) => readers)),
      writers: narrowest(rules.map(({ writers }) => writers)),
    },
  );
}

/** Notes what a merge or split did with its originals, for the day when they have to come back. */
export const standingFor = (originals: string | undefined, record: MemoryRecord): MemoryRecord =>
  originals === "keep" || originals === "delete" ? { ...record, payload: { ...record.payload, originals } } : record;

/** A copy of a record as it was before an update. It rests on the record, and so is erased with it. */
export function versionOf(record: MemoryRecord, now: string): MemoryRecord {
  const { id, text, speaker, at, sources } = record;
  const { readers, writers } = governanceOf(record);
  const copy = { text, speaker, at, sources: [...new Set([id, ...sources])], valid: { to: now }, successor: id };
  const name = `version:${contentId(JSON.stringify([id, speaker, text]))}`;
  return governed({ ...copy, id: name, kind: "version", status: "superseded" }, { readers, writers });
}

/** The records' own words, oldest first and each once, with relative dates worked out and speakers kept apart. */
export function joined(records: readonly MemoryRecord[]): string {
  const isDialogue = new Set(records.map(({ speaker }) => speaker)).size > 1;
  const lines = records.toSorted(chronologically).map((record) => {
    const { text } = derive(record.kind, record.text, [record]);
    return isDialogue && record.speaker ? `${record.speaker}: ${text}` : text;
  });
  return [...new Set(lines)].join("\n");
}

/** Sentences, packed into parts of at most `size` characters. A longer sentence is cut between words. */
export function chunked(text: string, size: number): string[] {
  const pieces = sentences(text).flatMap(({ text }) => (text.length > size ? text.split(/\s+/) : text));
  const parts: string[] = [];
  for (const piece of pieces) {
    const last = parts.at(-1);
    if (last !== undefined && last.length + 1 + piece.length <= size) parts[parts.length - 1] = `${last} ${piece}`;
    else parts.push(piece);
  }
  return parts;
}
