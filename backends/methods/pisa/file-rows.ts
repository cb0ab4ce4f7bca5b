import { derive } from "../../../core/derive.js";
import { distinct, idsOf } from "../../../core/record.js";
import { supersede } from "../parts/links.js";
import { lenderOf } from "../parts/names.js";
import { citedTurns, numbered } from "../parts/turns.js";
import type { Work } from "../parts/work.js";
import { adapt, type Thresholds } from "./adapt.js";
import type { Key } from "./buckets.js";
import { disagree, mostReliable, sameFact } from "./conflicts.js";
import type { Extracted, Segment } from "./extract.js";
import { BY, bucketTag, cellOf, type Filed, ROW, type Row, readCell, rowIndex, toRow } from "./rows.js";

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
  return toRow(work.put(rowIndex.tagged({ ...record, sources, at, speaker, session, metadata, payload })));
}

const isActive = ({ status = "active" }: Row["record"]) => status === "active";

/** One active row for each topic and element that a stated row could join. */
async function namesakes(work: Work, stated: Extracted, closest?: Row): Promise<Row[]> {
  const { bucket } = stated;
  const topics = [stated, ...(closest ? [closest] : [])].map(({ topic }) => [BY.topic({ bucket, topic })]);
  const element = [BY.element(stated)];
  const asked = [...topics.flatMap((topic) => [[topic], [topic, element]]), [element]];
  const found = await Promise.all(asked.map((keys) => rowIndex.find(work, keys, { limit: 1 })));
  const alike = closest?.bucket === bucket ? [work.current(closest.record)].filter(isActive) : [];
  return distinct([...found.flat(), ...alike]).map(toRow);
}

/** The active rows that tell of the same fact as this one. */
async function sameAs(work: Work, row: Row, keys: readonly Key[]): Promise<Row[]> {
  const identity = keys.filter(({ identifies }) => identifies).map(({ name }) => [BY.value(name, cellOf(row, name))]);
  const found = await rowIndex.find(work, [[BY.topic(row)], [BY.element(row)], ...identity]);
  return found.map(toRow).filter((other) => sameFact(other, row, keys));
}

/** Places each extracted row, then settles its conflicts. */
export async function fileRows(
  work: Work,
  extracted: readonly Extracted[],
  { buckets, known, turns }: Segment,
  thresholds: Thresholds,
): Promise<void> {
  const shown = [...known];
  // Turns that are worked through again, after a forgetting, must not be counted twice.
  const filed = await work.scan({ kind: ROW, status: ["active", "superseded"], sources: idsOf(turns) });
  const survivors = filed.map(toRow);

  async function file(stated: Extracted): Promise<Row> {
    const { bucket, text, separate } = stated;
    const keys = buckets.find(({ name }) => name === bucket)?.keys ?? [];
    const closest = shown[(stated.closest?.row ?? 0) - 1];
    const rows = await namesakes(work, stated, closest);
    const [corrected] = numbered(shown, [stated.corrects ?? 0])
      .map(({ record }) => work.current(record))
      .filter(isActive)
      .map(toRow);
    const place = adapt(stated, closest, rows, thresholds);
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
    const row = toRow(rowIndex.tagged({ ...draft, id: work.id(ROW, text, draft.sources, shown.length) }));

    const same = corrected || separate ? [] : await sameAs(work, row, keys);
    const repeated = same.find((other) => !disagree(other, row, keys));
    if (repeated) return retell(work, repeated, row);

    const added = toRow(work.put(row.record));
    // Among several occasions on one day there is no telling which is contradicted.
    const isOccasion = keys.some(({ type, identifies }) => identifies && type === "date");
    // Nor can the model have told a second occasion from one that it was not shown.
    const isUnseen = ({ record }: Row) => isOccasion && !shown.some((seen) => seen.record.id === record.id);
    const rivals = corrected ? [corrected] : same.some((other) => other.separate || isUnseen(other)) ? [] : same;
    const winner = corrected ? added : (mostReliable([...rivals, added]) ?? added);
    for (const { record } of [...rivals, added].filter((one) => one !== winner)) {
      supersede(work, record, winner.record);
    }
    return toRow(work.current(winner.record));
  }

  for (const stated of extracted) shown.push(await file(stated));
}
