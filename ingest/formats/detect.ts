import { type Draft, invalid, shown } from "../draft.js";
import type { Reading, TextFormat } from "../format.js";
import { withoutFrontMatter } from "../text/front-matter.js";
import { notes } from "./notes.js";
import { TEXT_FORMATS } from "./table.js";

/** By content first, as files are often misnamed or have no name at all. */
function detectedFormat(reading: Reading): TextFormat {
  const claimed = TEXT_FORMATS.find((format) => format.claims?.(reading));
  if (claimed) return claimed;
  if (/^\s*<(!doctype|html|\?xml)/i.test(reading.file.head)) {
    throw invalid(reading.file.name, "is HTML or XML. Export the chat as JSON or text instead.");
  }
  return TEXT_FORMATS.find((format) => format.matches?.(reading)) ?? notes;
}

function namedFormat(name: string): TextFormat {
  const format = TEXT_FORMATS.find((format) => format.name === name);
  if (format) return format;
  throw invalid("format", `${shown(name)} is not known. Use ${TEXT_FORMATS.map(({ name }) => name).join(", ")}.`);
}

export async function* readFormat(whole: Reading): AsyncIterable<Draft> {
  const body = withoutFrontMatter(whole.file);
  if (body) yield { place: `${whole.file.name}, line 1`, reason: "title or header" };
  const reading = { ...whole, ...body };
  const { format } = reading.options;
  yield* (format ? namedFormat(format) : detectedFormat(reading)).read(reading);
}
