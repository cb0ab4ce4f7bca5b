import { z } from "zod";
import { type Draft, sourcesOf } from "../../../core/derive.js";
import type { Filter } from "../../../core/filter.js";
import { interleave } from "../../../core/ranking/fuse.js";
import { chronologically, distinct, type MemoryRecord } from "../../../core/record.js";
import { strayNumbers } from "../../../models/numbered.js";
import { Records, showNumbered } from "./turns.js";
import type { Work } from "./work.js";

const Compared = z.object({ known: Records, fresh: Records });
type Compared = z.infer<typeof Compared>;

/** Part of any judgment that compares each fresh record with those before it. They are numbered after the known ones. */
export const comparing = {
  input: Compared,
  show: ({ known, fresh }: Compared) => ({ known: showNumbered(known), fresh: showNumbered(fresh, known.length + 1) }),
};

/** For such a judgment's `check`. */
export const checkPair = ({ n, other }: { n: number; other: number }, { known, fresh }: Compared, what: string) => [
  ...strayNumbers([n, other], known.length + fresh.length, what),
  ...(n > known.length && other < n
    ? []
    : [`"n" must be a fresh ${what}, and "other" a lower number (${n}, ${other}).`]),
];

/** Facts that one turn gave neither repeat nor replace each other. */
export const isWorthComparing = ({ known, fresh }: Compared): boolean =>
  fresh.length > 0 && (known.length > 0 || (fresh.length > 1 && sourcesOf(fresh).length > 1));

/** The older and the newer. Of two said at once, the fresh one is the newer. */
export const inOrderSaid = (fresh: MemoryRecord, other: MemoryRecord): [MemoryRecord, MemoryRecord] =>
  (fresh.at ?? "") < (other.at ?? "") ? [fresh, other] : [other, fresh];

/** With the default embedder a change of home or job scores above this, and most unrelated facts below. */
const RELATED = 0.45;
/** Stored records in one prompt. */
const MOST_KNOWN = 60;

/** Several rankings as one list for a prompt, oldest first. If there are too many records, each ranking keeps its best. */
export const closest = (lists: readonly (readonly MemoryRecord[])[]): MemoryRecord[] =>
  distinct(interleave(lists)).slice(0, MOST_KNOWN).sort(chronologically);

export interface Neighbourhood {
  /** Which stored records to compare with. Default: those of the draft's kind. */
  filter?: Filter;
  /** Neighbours for each draft. Default: 5. */
  k?: number;
}

/** The stored records near any of the drafts, oldest first. */
export async function neighbours(work: Work, drafts: readonly Draft[], { filter, k = 5 }: Neighbourhood = {}) {
  return closest(await Promise.all(drafts.map(({ kind, text }) => work.nearest(text, filter ?? { kind }, k, RELATED))));
}
