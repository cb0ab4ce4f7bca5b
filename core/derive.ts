import { isDeepStrictEqual } from "node:util";
import { compact } from "./fields.js";
import { chronologically, type MemoryRecord, type TimeRange } from "./record.js";
import { formatRange } from "./time/format.js";
import { storedRange } from "./time/happened.js";
import { eventTimes, isTimeOfDay } from "./time/resolve.js";

/** A record that may not have its id yet. */
export type Draft = Omit<MemoryRecord, "id"> & { id?: string };

export const sourcesOf = (records: readonly Pick<Draft, "sources">[]): string[] => [
  ...new Set(records.flatMap(({ sources }) => sources)),
];

/** Writes the date beside each relative time that was copied from a turn, and lists the times that the text names. */
function dated(given: string, from: readonly Draft[], { at, timeZone = "UTC" }: Partial<Draft>) {
  if (at === undefined) return { text: given };
  const said = from.flatMap(({ happened = [], timeZone = "UTC" }) => happened.map((range) => ({ range, timeZone })));
  const happened: TimeRange[] = [];
  let text = given;
  for (const read of eventTimes(given, { now: at, timeZone }).reverse()) {
    // "Yesterday" means the day before the turn that said it, which need not be the latest.
    const origin = said.findLast(({ range }) => range.phrase.toLowerCase() === read.phrase.toLowerCase());
    happened.unshift(origin?.range ?? storedRange(read));
    // A time of day may hold for every day, as in "prefers to train after 7 PM".
    if (!origin?.range.certain || /\d{4}/.test(read.phrase) || isTimeOfDay(read.phrase)) continue;
    const date = formatRange(origin.range, origin.timeZone);
    const end = read.index + read.phrase.length;
    if (given.includes(date) || given.startsWith(" (", end)) continue;
    text = `${text.slice(0, end)} (${date})${text.slice(end)}`;
  }
  return { text, happened: happened.length > 0 ? happened : undefined };
}

/**
 * A record written from turns or other records. It rests on all of their turns, is dated by the latest, and has the
 * speaker, session and metadata that they all share. Leave out nothing that its text draws on: erasure follows this.
 */
export function derive(kind: string, text: string, from: readonly Draft[], fields: Partial<Draft> = {}): Draft {
  const ordered = from.toSorted((a, b) => chronologically({ ...a, id: "" }, { ...b, id: "" }));
  const latest: Partial<Draft> = ordered.at(-1) ?? {};
  const shared = <Field extends keyof Draft>(field: Field) =>
    from.every((record) => isDeepStrictEqual(record[field], latest[field])) ? latest[field] : undefined;
  return compact({
    kind,
    ...dated(text.trim(), ordered, latest),
    sources: sourcesOf(ordered),
    at: latest.at,
    timeZone: latest.timeZone,
    speaker: shared("speaker"),
    session: shared("session"),
    metadata: shared("metadata"),
    ...fields,
  });
}
