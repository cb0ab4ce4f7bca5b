import { chronologically } from "../../../core/record.js";
import { DAY_MS } from "../../../core/time/day.js";
import { timeOf } from "../parts/turns.js";
import type { Key } from "./buckets.js";
import { cellOf, type Filed, type Row, sameCell } from "./rows.js";

/** Whether two rows tell of one fact. A missing identifying value matches nothing, so that no row is lost on a guess. */
export const sameFact = (a: Filed, b: Filed, keys: readonly Key[]): boolean =>
  a.topic === b.topic &&
  a.element === b.element &&
  keys.every(
    ({ name, identifies }) => !identifies || (cellOf(a, name) !== null && sameCell(cellOf(a, name), cellOf(b, name))),
  );

export const disagree = (a: Filed, b: Filed, keys: readonly Key[]): boolean =>
  keys.some(({ name }) => {
    const [mine, theirs] = [cellOf(a, name), cellOf(b, name)];
    return mine !== null && theirs !== null && !sameCell(mine, theirs);
  });

/** The paper's term for the source's quality is left out, as every turn's is the same. */
const WEIGHTS = { recency: 0.6, support: 0.1 };

/** Of rows that conflict, the one with the highest w_r / (1 + age in days) + w_s · n / (n + 1). Ties go to the younger. */
export function mostReliable(rows: readonly Row[]): Row | undefined {
  const now = Math.max(...rows.map(({ record }) => timeOf(record)));
  const reliability = (row: Row) =>
    WEIGHTS.recency / (1 + (now - timeOf(row.record)) / DAY_MS) + (WEIGHTS.support * row.supports) / (row.supports + 1);
  return rows.toSorted((a, b) => reliability(a) - reliability(b) || chronologically(a.record, b.record)).at(-1);
}
