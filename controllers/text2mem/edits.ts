import { compact, type JsonObject } from "../../core/fields.js";
import type { MemoryRecord } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { happenedIn } from "../../core/time/happened.js";
import { later } from "../../core/time/instants.js";
import type { Clock } from "../../core/time/resolve.js";
import { contentId } from "../../core/turn.js";
import { governanceOf, governed, isReserved } from "./governance.js";
import type { Args } from "./operations.js";

const USUAL_WEIGHT = 0.5;
const WEIGHT_STEP = 0.25;

/** The record with a new text, and the times that this text names. */
export function reworded(record: MemoryRecord, text: string): MemoryRecord {
  const { at, timeZone = "UTC" } = record;
  return compact({ ...record, text, happened: at ? happenedIn(text, { now: at, timeZone }) : undefined });
}

/** Facets go into the metadata, where filters find them. */
export function labelled(record: MemoryRecord, { add = [], remove = [], set, facets }: Args<"label">): MemoryRecord {
  const held = record.tags ?? [];
  const kept = set ? [...held.filter(isReserved), ...set] : held;
  const tags = [...new Set([...kept, ...add])].filter((tag) => !remove.includes(tag));
  const metadata = facets ? ({ ...record.metadata, ...compact(facets) } as JsonObject) : record.metadata;
  return compact({ ...record, tags: tags.length > 0 ? tags : undefined, metadata });
}

/** A new turn, in a session of its own plan. */
export function encoded(args: Args<"encode">, { now, timeZone }: Clock, sequence: number): MemoryRecord {
  const { text, speaker, at = now, tags, facets, weight, source, readers, writers } = args;
  const id = contentId(JSON.stringify([speaker, at, text]));
  const turn = { id, kind: "turn", text, sources: [id], speaker, at, timeZone, session: at, sequence, weight };
  return governed(labelled(reworded(turn, text), { add: tags, facets }), { source, readers, writers });
}

/** Never lowers a weight. With only a reminder or a restoration asked for, the weight stays. */
export function promoted(record: MemoryRecord, args: Args<"promote">, clock: Clock): MemoryRecord {
  const { remindEvery: every, remindAt = every && later(clock, every), restore } = args;
  const held = record.weight ?? USUAL_WEIGHT;
  const wanted = args.weight ?? (remindAt || restore ? held : Math.min(1, held + WEIGHT_STEP));
  const raised = wanted > held ? { ...record, weight: wanted } : record;
  return remindAt ? governed(raised, { reminder: compact({ at: remindAt, every }) }) : raised;
}

/** Never raises a weight. It also ends a reminder. */
export function demoted(record: MemoryRecord, { weight, archive }: Args<"demote">): MemoryRecord {
  const held = record.weight ?? USUAL_WEIGHT;
  const wanted = weight ?? (archive ? held : Math.max(0, held - WEIGHT_STEP));
  return governed(wanted < held ? { ...record, weight: wanted } : record, { reminder: undefined });
}

export const restored = (record: MemoryRecord): MemoryRecord =>
  governed({ ...record, status: undefined }, { followed: undefined, expired: undefined });

/** The record once its reminder has been given. One that repeats moves to its first time after now. */
export function reminded(record: MemoryRecord, { now, timeZone }: Clock): MemoryRecord {
  const { at, every } = governanceOf(record).reminder ?? {};
  if (!at || !every) return governed(record, { reminder: undefined });
  const after = (times: number) => later({ now: at, timeZone }, every, times);
  const period = Date.parse(after(1) ?? now) - Date.parse(at);
  // Months and days vary in length, so the estimate starts low.
  let times = Math.floor((0.9 * (Date.parse(now) - Date.parse(at))) / period) || 1;
  let next = after(times);
  while (next !== undefined && next <= now) next = after(++times);
  return governed(record, { reminder: next === undefined ? undefined : { at: next, every } });
}

const CONTACT = /(?<!\S)(?:https?:\/\/\S+|[^\s@]*@\S+)|\+?\d[\d ()./-]{5,}\d/g;
const CAPITALISED = /\p{Lu}[\p{L}\p{M}]*/gu;
const MASK = "[…]";

/** Drops who said it and what is attached to it, and masks addresses, long numbers and every capitalised word that could be a name. */
export function anonymised(record: MemoryRecord): MemoryRecord {
  const text = record.text
    .replace(CONTACT, MASK)
    .replace(CAPITALISED, (word) => (terms(word).length > 0 || word === record.speaker ? MASK : word));
  const { id, kind, sources, at, session, sequence, status, weight, tags } = record;
  const bare = { id, kind, text, sources, at, session, sequence, status, weight };
  return governed({ ...bare, tags: tags?.filter(isReserved) }, { ...governanceOf(record), source: undefined });
}
