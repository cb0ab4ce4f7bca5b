/** An erased turn leaves a mark, by which it is known if it is sent again. A mark holds hashes and a time. */

import { z } from "zod";
import { counted } from "../../core/counted.js";
import type { Warning } from "../../core/errors.js";
import type { Condition } from "../../core/filter.js";
import type { MemoryRecord } from "../../core/record.js";
import { contentId } from "../../core/turn.js";
import { excludesInternal, type Table } from "./driver.js";

// Marks are part of the stored format: see docs/internals/formats.md before changing them.
export const MARK = "recollect:erased";
export const markId = (id: string): string => `${MARK}:${contentId(MARK, id)}`;

const Mark = z.object({ erased: z.string(), texts: z.array(z.string()) });
type Words = Pick<MemoryRecord, "id" | "text">;

const fingerprint = ({ id, text }: Words) => contentId(MARK, id, text);
const readMark = (mark?: MemoryRecord) => Mark.safeParse(mark?.payload).data;

/** When the record with this mark was last erased. */
export const erasedAt = (mark?: MemoryRecord): string | undefined => readMark(mark)?.erased;

/** Whether the mark is of these very words. Ids such as "1" are used again for other turns. */
export const isMarkOf = (words: Words, mark?: MemoryRecord): boolean =>
  readMark(mark)?.texts.includes(fingerprint(words)) ?? false;

/** What erasing these records should mark: those that rest on no other, and turns as they were before an update. */
export const worthMarking = (erased: readonly MemoryRecord[]): Words[] =>
  erased.flatMap(({ id, kind, text, sources, successor }) => {
    if (kind === "version" && successor) return { id: successor, text };
    return kind === "turn" || sources.length === 0 ? { id, text } : [];
  });

/** The marks of these words, added to the `earlier` marks of their ids. */
export function marksOf(erased: readonly Words[], earlier: ReadonlyMap<string, MemoryRecord>, now: string) {
  const marks = new Map<string, MemoryRecord>();
  for (const words of erased) {
    const id = markId(words.id);
    const texts = new Set(readMark(marks.get(id) ?? earlier.get(id))?.texts).add(fingerprint(words));
    const payload = { format: 1, erased: now, texts: [...texts] };
    marks.set(id, { id, kind: MARK, status: "internal", text: MARK, sources: [], payload });
  }
  return [...marks.values()];
}

/** No filter matches a mark. */
export const withoutMarks = (where: Condition): Condition =>
  excludesInternal(where) ? where : { ...where, and: [...(where.and ?? []), { not: { kind: [MARK] } }] };

export const holdsRecords = async (table: Table): Promise<boolean> =>
  (await table.read(withoutMarks({}), { limit: 1 })).length > 0;

export const erasedTurnsReturned = (count: number): Warning => ({
  code: "ERASED_TURNS",
  message: `This stored ${counted(count, "erased turn")} again. Forget again, and pass skipErased to leave such turns out.`,
  count,
});
