import type { MemoryRecord } from "./record.js";

/**
 * Tags a record that a backend worked out for one query from all that it holds, such as a total or the present state
 * of a list. It is not stored. A part of it would mislead, so it goes first, and into a prompt whole.
 */
export const WORKED_OUT = "worked-out";

export const isWorkedOut = ({ tags }: Pick<MemoryRecord, "tags">): boolean => tags?.includes(WORKED_OUT) ?? false;

/** Tags such a record if the backend holds turns that it has not worked in. An answer that cites it is not sure. */
export const BEHIND = "worked-out:behind";

export const workedOutFirst = (records: readonly MemoryRecord[]): MemoryRecord[] => [
  ...records.filter(isWorkedOut),
  ...records.filter((record) => !isWorkedOut(record)),
];
