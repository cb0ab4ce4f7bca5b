import { type Draft, invalid, shown } from "../draft.js";
import type { Reading, TextFormat } from "../format.js";
import { notes } from "./prose.js";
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

export function readFormat(reading: Reading): AsyncIterable<Draft> {
  const { format } = reading.options;
  return (format ? namedFormat(format) : detectedFormat(reading)).read(reading);
}
