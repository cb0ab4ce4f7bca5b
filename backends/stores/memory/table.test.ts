import fc from "fast-check";
import { expect, test } from "vitest";
import { matcher, toCondition } from "../../../core/filter.js";
import { bm25 } from "../../../core/ranking/bm25.js";
import { chronologically } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { dot, unit } from "../../../core/vectors.js";
import { anyFilter, anyRecord } from "../../../test/support/arbitraries.js";
import { isSearchable, oldestFirst, type Row } from "../driver.js";
import { MemoryTable } from "./table.js";

// Few words and coarse vectors, so that there are many ties.
const anyWord = fc.nat(30).map((n) => `word${n}`);
const anyVector = fc.array(fc.integer({ min: -2, max: 2 }), { minLength: 5, maxLength: 5 }).map((v) => unit([1, ...v]));
const anyRow = fc.tuple(anyRecord, fc.array(anyWord, { minLength: 1, maxLength: 6 }), anyVector);

const rows = (first: number, count: number): Row[] =>
  fc.sample(anyRow, { numRuns: count, seed: first }).map(([record, words, vector], n) => ({
    record: { ...record, id: `r${first + n}`, text: words.join(" ") },
    vector: isSearchable(record) && n % 9 > 0 ? vector : undefined,
  }));
const idsOf = (found: Row[]) => found.map(({ record }) => record.id);

test("after adds, replacements and deletes, its indexes find what reading every row finds", async () => {
  const [table, held] = [new MemoryTable(), new Map<string, Row>()];
  const changes: [Row[], string[]][] = [
    [rows(0, 2_500), []],
    [rows(2_400, 300), idsOf(rows(100, 400))],
    [rows(3_000, 200), ["r7"]],
  ];
  for (const [put, remove] of changes) {
    await table.write(put, remove);
    for (const id of remove) held.delete(id);
    for (const row of put) held.set(row.record.id, row);
  }

  const agree = async (filter, words: string[], vector: Float32Array, limit: number) => {
    const where = toCondition(filter);
    const matches = matcher(where);
    const matching = [...held.values()].filter(({ record }) => matches(record));
    const best = (among: Row[], score: (row: Row) => number) =>
      among
        .map((row) => ({ ...row, score: score(row) }))
        .sort((a, b) => b.score - a.score || chronologically(b.record, a.record))
        .slice(0, limit);
    const score = bm25(words, await table.statistics(words));
    const wordsOf = ({ record }: Row) => (isSearchable(record) ? score(terms(record.text)) : 0);

    expect(idsOf(await table.read(where))).toEqual(idsOf(matching.sort(oldestFirst)));
    expect(idsOf(await table.matching(words, where, limit))).toEqual(idsOf(best(matching.filter(wordsOf), wordsOf)));
    const embedded = matching.filter((row) => row.vector);
    expect(idsOf(await table.nearest(vector, where, limit))).toEqual(
      idsOf(best(embedded, (row) => dot(vector, row.vector))),
    );
  };
  const anyQuery = fc.uniqueArray(anyWord, { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(anyFilter, anyQuery, anyVector, fc.constantFrom(1, 25, 700), agree);
  await fc.assert(property, { seed: 7, numRuns: 80, endOnFailure: true });
});
