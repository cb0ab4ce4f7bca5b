import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Filter, matcher, toCondition } from "../../core/filter.js";
import { limits } from "../../core/limits.js";
import { chronologically, distinct, type MemoryRecord } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { unit } from "../../core/vectors.js";
import { anyFilter, anyRecord, anySpan } from "../../test/support/arbitraries.js";
import { HashEmbeddings } from "../../test/support/embeddings.js";
import { filesIn, scratch } from "../../test/support/folders.js";
import { newSchema, postgresServer } from "../../test/support/servers.js";
import { ids } from "../conformance/check.js";
import type { Row, Table } from "./driver.js";
import { lanceDriver } from "./lance/driver.js";
import { MemoryTable } from "./memory/table.js";
import { postgresDriver } from "./postgres/driver.js";

const { folder, remove } = scratch();
const server = await postgresServer();
afterAll(remove);
afterAll(server.stop);
const access = { create: true, onWarning: ({ message }) => expect.fail(message) };

const embeddings = new HashEmbeddings({ dimension: 16 });
const embed = async (text: string) => unit(await embeddings.embedQuery(text));
const idsOf = (rows: Row[]) => ids(rows.map(({ record }) => record));

const words = fc.array(
  fc.nat(60).map((n) => (n < 20 ? "boat" : n < 30 ? "東京" : n < 32 ? "🐈" : `word${n}`)),
  { minLength: 4, maxLength: 12 },
);

async function rows(count: number, seed: number): Promise<Row[]> {
  const samples = fc.sample(fc.tuple(anyRecord, words), { numRuns: count, seed });
  const records = samples.map(([record, text], index): MemoryRecord => {
    const id = index < 20 ? record.id : `r${index}`;
    return { ...record, id, text: text.join(" ") };
  });
  const lacksVector = (record: MemoryRecord, index: number) => record.status === "internal" || index % 7 === 0;
  return Promise.all(
    distinct(records).map(async (record, index) => ({
      record,
      vector: lacksVector(record, index) ? undefined : await embed(`${record.text} ${index}`),
    })),
  );
}

describe.each([
  ["scanned LanceDB", 120, 150],
  ["indexed LanceDB", 5_000, 50],
  ["PostgreSQL", 300, 150],
])("a table (%s) agrees with the in-memory one", (kind, size, numRuns) => {
  const expected = new MemoryTable();
  let actual: Table;
  let all: MemoryRecord[];

  beforeAll(async () => {
    const path = folder();
    const driver =
      kind === "PostgreSQL"
        ? await postgresDriver(server.pool, { ...access, schema: newSchema() })
        : await lanceDriver(path, access);
    // Another scope, with the same ids and words, must make no difference.
    const others = await rows(60, 3);
    await driver.table('["other"]').exclusively((locked) => locked.write(others, []));
    actual = driver.table("[]");
    const [first, second] = [await rows(size, 1), await rows(40, 2)];
    for (const table of [expected, actual]) {
      await table.exclusively((locked) => locked.write(first, []));
      await table.exclusively((locked) => locked.write(second, ["r50", "r51", "r52"]));
    }
    all = (await expected.read({})).map(({ record }) => record);
    expect(filesIn(path).some((file) => file.includes("_indices"))).toBe(kind === "indexed LanceDB");
  });

  test("on which records a filter matches, and on their order after any cursor", async () => {
    let selective = 0;
    const agree = async (filter: Filter, cursor: number) => {
      const where = toCondition(filter);
      const matches = all.filter(matcher(where));
      if (matches.length > 0 && matches.length < all.length) selective++;
      expect(idsOf(await actual.read(where))).toEqual(ids(matches));
      const after = all[cursor % all.length];
      const page = matches.filter((record) => chronologically(record, after) > 0).slice(0, 5);
      for (const table of [expected, actual])
        expect(idsOf(await table.read(where, { after, limit: 5 }))).toEqual(ids(page));
    };
    await fc.assert(fc.asyncProperty(anyFilter, fc.nat(), agree), { seed: 7, numRuns });
    expect(selective).toBeGreaterThan(numRuns / 3);
  });

  test("on the candidates of a search", async () => {
    const agree = async (filter: Filter, text: string[]) => {
      const [where, query] = [toCondition(filter), [...new Set(terms(text.join(" ")))]];
      const vector = await embed(text.join(" "));
      const candidates = async (table: Table) => ({
        statistics: await table.statistics(query),
        matching: idsOf(await table.matching(query, where, 25)).sort(),
        nearest: idsOf(await table.nearest(vector, where, 25)).sort(),
      });
      expect(await candidates(actual)).toEqual(await candidates(expected));
    };
    await fc.assert(fc.asyncProperty(anyFilter, words, agree), { seed: 7, numRuns: 25, endOnFailure: true });
  });

  test("on vectors, speakers, sessions and rows without vectors", async () => {
    const facts = async (table: Table) => ({
      rows: await table.read({}, { vectors: true, limit: 100 }),
      speakers: (await table.speakers()).sort(),
      sessions: await table.sessions({}),
      lastSequences: await table.lastSequences([...new Set(all.flatMap(({ session }) => session ?? [])), "absent"]),
      lastSequence: await table.lastSequences([all.findLast(({ session }) => session).session]),
      unembedded: idsOf(await table.unembedded(size)).sort(),
    });
    expect(await facts(actual)).toEqual(await facts(expected));
  });

  test("on records that were said in a span or tell of it", async () => {
    const agree = async (said, happened) => {
      const where = toCondition({ or: [{ said }, { happened }] });
      expect(idsOf(await actual.read(where))).toEqual(ids(all.filter(matcher(where))));
    };
    await fc.assert(fc.asyncProperty(anySpan, anySpan, agree), { seed: 7, numRuns: 20 });
  });

  test("on stretches of sessions", async () => {
    const placed = all.filter(({ session, sequence }) => session && sequence !== undefined).slice(0, 12);
    const or = placed.map(({ session, sequence }, n) => ({
      session,
      sequence: { from: sequence - (n % 3), to: sequence + 1 },
    }));
    const where = toCondition({ or });
    const matches = ids(all.filter(matcher(where)));
    expect(matches).toEqual(expect.arrayContaining(ids(placed)));
    for (const table of [expected, actual]) expect(idsOf(await table.read(where))).toEqual(matches);
  });

  test("on the deepest and the widest filters", async () => {
    let [negated, nested]: Filter[] = [{ happened: { to: "2026-03-05" } }, { speaker: "a" }];
    for (let level = 0; level < limits.filterDepth; level++) negated = { not: negated, sequence: { to: 4 } };
    for (let level = 0; level < limits.filterDepth; level++)
      nested = { or: [nested, { ids: `r${level}` }], kind: "turn" };
    const wide = { or: Array.from({ length: 600 }, (_, n) => ({ ids: `r${n}`, sequence: { from: 1 } })) };
    for (const where of [negated, nested, wide].map(toCondition)) {
      expect(idsOf(await actual.read(where))).toEqual(idsOf(await expected.read(where)));
    }
  });
});
