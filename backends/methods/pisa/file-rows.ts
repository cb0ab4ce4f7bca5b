import { derive } from "../../../core/derive.js";
import { idsOf } from "../../../core/record.js";
import { supersede } from "../parts/links.js";
import { lenderOf } from "../parts/names.js";
import { citedTurns } from "../parts/turns.js";
import type { Work } from "../parts/work.js";
import { adapt, type Thresholds } from "./adapt.js";
import type { Key } from "./buckets.js";
import { disagree, mostReliable, sameFact } from "./conflicts.js";
import type { Extracted, Segment } from "./extract.js";
import { bucketTag, cellOf, type Filed, ROW, type Row, readCell, toRow } from "./rows.js";

function valuesOf({ values }: Extracted, keys: readonly Key[]): Filed["values"] {
  const cell = ({ name, type }: Key) => {
    const given = values.find(({ key }) => key === name)?.value ?? null;
    return given === null ? null : (readCell(given, type) ?? null);
  };
  return Object.fromEntries(keys.map((key) => [key.name, cell(key)]));
}

/** A retelling supports the row that it repeats, and fills its gaps. */
function retell(work: Work, { record, ...known }: Row, again: Row): Row {
  const isNews = again.record.sources.some((id) => !record.sources.includes(id));
  const values = Object.fromEntries(
    Object.keys(again.values).map((key) => [key, cellOf(known, key) ?? cellOf(again, key)]),
  );
  const { sources, at, speaker, session, metadata } = derive(ROW, record.text, [record, again.record]);
  const payload = { ...known, values: { ...known.values, ...values }, supports: known.supports + Number(isNews) };
  return toRow(work.put({ ...record, sources, at, speaker, session, metadata, payload }));
}

/** Places each extracted row, then settles its conflicts. `stored` is every active row. */
export async function fileRows(
  work: Work,
  extracted: readonly Extracted[],
  { buckets, known, turns }: Segment,
  stored: readonly Row[],
  thresholds: Thresholds,
): Promise<void> {
  const shown = [...known];
  // Turns that are worked through again, after a forgetting, must not be counted twice.
  const filed = await work.scan({ kind: ROW, status: ["active", "superseded"], sources: idsOf(turns) });
  const survivors = filed.map(toRow);
  const active = new Map(stored.map((row) => [row.record.id, row]));

  function file(stated: Extracted): Row {
    const { bucket, text, separate } = stated;
    const keys = buckets.find(({ name }) => name === bucket)?.keys ?? [];
    const rows = [...active.values()].filter((row) => row.bucket === bucket);
    const corrected = active.get(shown[(stated.corrects ?? 0) - 1]?.record.id ?? "");
    const place = adapt(stated, shown[(stated.closest?.row ?? 0) - 1], rows, thresholds);
    const payload: Filed = { format: 1, bucket, ...place, values: valuesOf(stated, keys), supports: 1, separate };

    const cited = citedTurns(text, stated.turns, turns);
    const twin = survivors.findIndex(
      (other) =>
        other.bucket === bucket &&
        other.element === place.element &&
        cited.every(({ id }) => other.record.sources.includes(id)) &&
        !disagree(other, payload, keys),
    );
    const [survivor] = twin < 0 ? [] : survivors.splice(twin, 1);
    if (survivor) return toRow(work.current(survivor.record));

    const named = rows.flatMap(({ topic, element, record }) => [topic, element].map((name) => ({ name, record })));
    const lenders = [place.topic, place.element].flatMap((name) => lenderOf(name, cited, named));
    const draft = derive(ROW, text, [...cited, ...lenders, ...(corrected ? [corrected.record] : [])], {
      sequence: Math.max(...cited.map(({ sequence = 0 }) => sequence)),
      tags: [bucketTag(bucket)],
      payload,
    });
    // One turn may tell of two occasions in the same words.
    const row = toRow({ ...draft, id: work.id(ROW, text, draft.sources, shown.length) });

    const same = corrected || separate ? [] : rows.filter((other) => sameFact(other, row, keys));
    const repeated = same.find((other) => !disagree(other, row, keys));
    if (repeated) return retell(work, repeated, row);

    const added = toRow(work.put(row.record));
    // Among several occasions on one day there is no telling which is contradicted.
    const rivals = corrected ? [corrected] : same.some((other) => other.separate) ? [] : same;
    const winner = corrected ? added : (mostReliable([...rivals, added]) ?? added);
    for (const { record } of [...rivals, added].filter((one) => one !== winner)) {
      supersede(work, record, winner.record);
      active.delete(record.id);
    }
    return toRow(work.current(winner.record));
  }

  for (const stated of extracted) {
    const holder = file(stated);
    if (holder.record.status !== "superseded") active.set(holder.record.id, holder);
    shown.push(holder);
  }
}
