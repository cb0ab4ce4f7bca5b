import type { TextFile } from "../decode.js";
import type { Draft } from "../draft.js";
import { blocksOf, dateLine } from "./lines.js";
import { timeOfStamp } from "./stamps.js";

/** What the first line of a speech or a note says of it. */
export interface Start {
  text: string;
  speaker?: string;
  /** A time, or a time of day, beside the speaker's name. */
  stamp?: string;
}

/** Reads text in which a line that holds only a date dates all that follows, up to the next such line. */
export async function* readProse(
  file: TextFile,
  startOf: (line: string, previous: string) => Start | undefined,
  firstDay?: string,
): AsyncIterable<Draft> {
  let day = firstDay;
  const blocks = blocksOf(file, (line, previous): (Start & { date?: string }) | undefined => {
    const date = dateLine(line);
    return date ? { date, text: "" } : startOf(line, previous);
  });
  for await (const { place, start, text } of blocks) {
    day = start?.date ?? day;
    const isRule = !start?.speaker && /^[-=*_\s]*$/.test(text);
    if (!isRule) yield { place, text, at: timeOfStamp(start?.stamp, day), speaker: start?.speaker };
  }
}
