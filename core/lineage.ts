import type { MemoryRecord, Status } from "./record.js";

/** The kinds of record that commands make from others, and the type of their links to those. */
export const LINEAGE = { merged: "merged_from", part: "split_from", digest: "summarizes" } as const;

const parentsOf = ({ links = [] }: MemoryRecord): string[] =>
  links.filter(({ type }) => type === LINEAGE.merged || type === LINEAGE.part).map(({ to }) => to);

/** The status that a merge or split gave its originals. `payload.originals` is left out where they were archived. */
function statusOfOriginals({ payload }: MemoryRecord): Status | undefined {
  if (payload?.originals === "keep") return undefined;
  return payload?.originals === "delete" ? "deleted" : "archived";
}

/** Whether a record is in sight, or is out of it only because one of its turns is. */
const stoodInSight = ({ status = "active", payload }: MemoryRecord) =>
  status === "active" || Object(payload?.text2mem).followed === true;

/** Of records that are erased together, those that go with one of their turns and not for their own sake. */
export function fallenAmong(erased: readonly MemoryRecord[]): MemoryRecord[] {
  const gone = new Set(erased.map(({ id }) => id));
  return erased.filter(({ id, sources }) => sources.some((source) => source !== id && gone.has(source)));
}

/**
 * A merge or split hides its originals behind the new record. When that record falls with one of its turns, these are
 * the other originals, which would be left with nothing to speak for them.
 */
export async function originalsBehind(
  fallen: readonly MemoryRecord[],
  get: (ids: string[]) => Promise<MemoryRecord[]>,
): Promise<MemoryRecord[]> {
  const falling = new Set(fallen.map(({ id }) => id));
  const found = new Map<string, MemoryRecord>();
  const byId = new Map(fallen.map((record) => [record.id, record]));
  const unread = [...new Set(fallen.flatMap(parentsOf))].filter((id) => !falling.has(id));
  for (const record of unread.length > 0 ? await get(unread) : []) byId.set(record.id, record);

  // A set visits what is added to it on the way: here a merged record that was itself merged.
  const covers = new Set(fallen.filter(stoodInSight));
  for (const cover of covers) {
    for (const parent of parentsOf(cover).flatMap((id) => byId.get(id) ?? [])) {
      if (parent.status === undefined || parent.status !== statusOfOriginals(cover)) continue;
      if (falling.has(parent.id)) covers.add(parent);
      else found.set(parent.id, parent);
    }
  }
  return [...found.values()];
}
