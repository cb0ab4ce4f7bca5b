import { isObject } from "../../core/fields.js";
import { badLine, type Draft, invalid, shown } from "../draft.js";
import { noTextField, turnTest } from "../fields.js";
import type { JsonFormat, Reading, RecordReader, TextFormat } from "../format.js";
import { type Leaf, leavesOf } from "../json/walk.js";

const OPENS_AS_JSON = /^\s*(\{\s*["}]|\[\s*([{\]]|\[\s*[{"]|"[^\n]*"\s*[,\]]))/;

function draftsOf(leaf: Leaf, readers: readonly RecordReader[], { options }: Reading): Draft[] | undefined {
  try {
    for (const reader of readers) {
      const drafts = reader.read(leaf);
      if (drafts) return [...drafts];
    }
    return undefined;
  } catch (error) {
    return [badLine(error, leaf.place, options)];
  }
}

const isEmpty = (value: unknown) => value === null || (isObject(value) && Object.keys(value).length === 0);

const notATurn = ({ value, place }: Leaf) =>
  isObject(value)
    ? noTextField(place, "field", Object.keys(value))
    : invalid(place, `${shown(value)} is not a turn. Write it like {"text": "…"}.`);

/** JSON and JSON Lines. Each record goes to the first of `formats` that takes it. */
export const json = (formats: () => readonly JsonFormat[]): TextFormat => ({
  name: "json",
  claims: ({ file }) => OPENS_AS_JSON.test(file.head) || /\.(jsonl?|ndjson)$/i.test(file.path),
  async *read(reading) {
    const { file, options, inArchive } = reading;
    const readers = formats().map((format) => format.open(reading));
    const counts = { taken: 0, odd: 0 };
    let firstOdd: Leaf | undefined;
    for await (const leaf of leavesOf(file, turnTest(options.fields), { skipBadLines: options.skipBadLines })) {
      const drafts = leaf.isBroken
        ? [{ place: leaf.place, reason: "bad line" } as const]
        : draftsOf(leaf, readers, reading);
      if (drafts) counts.taken++;
      else if (!isEmpty(leaf.value)) {
        counts.odd++;
        firstOdd ??= leaf;
      }
      yield* drafts ?? [{ place: leaf.place, reason: "no text" }];
    }
    for (const reader of readers) yield* reader.finish?.() ?? [];

    // An odd record is skipped. When most are odd, their text is probably under a name that is not known.
    if (!firstOdd || counts.odd <= counts.taken) return;
    const error = notATurn(firstOdd);
    if (counts.taken === 0 && !inArchive) throw error;
    options.onWarning?.({ code: "RECORDS_SKIPPED", message: error.message });
  },
});
