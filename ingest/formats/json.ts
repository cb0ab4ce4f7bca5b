import { turnTest } from "../fields.js";
import type { JsonFormat, TextFormat } from "../format.js";
import { leavesOf } from "../json/walk.js";

const OPENS_AS_JSON = /^\s*(\{\s*["}]|\[\s*([{\]]|\[\s*[{"]|"[^\n]*"\s*[,\]]))/;

/** JSON and JSON Lines. Each record goes to the first of `formats` that takes it. */
export const json = (formats: () => readonly JsonFormat[]): TextFormat => ({
  name: "json",
  claims: ({ file }) => OPENS_AS_JSON.test(file.head) || /\.(jsonl?|ndjson)$/i.test(file.path),
  async *read(reading) {
    const readers = formats().map((format) => format.open(reading));
    for await (const leaf of leavesOf(reading.file, turnTest(reading.options.fields))) {
      for (const reader of readers) {
        const drafts = reader.read(leaf);
        if (!drafts) continue;
        yield* drafts;
        break;
      }
    }
    for (const reader of readers) yield* reader.finish?.() ?? [];
  },
});
