import type { Draft } from "../draft.js";
import type { Reading, TextFormat } from "../format.js";
import { textOfHtml } from "../text/html.js";
import { plainLabel } from "../text/labels.js";
import { blocksOf } from "../text/lines.js";

const TIMING = /^\s*[\d:.,]{5,14} --> [\d:.,]{5,14}/;
const VOICE = /^<v(?:\.\S+)? ([^<>]{1,100})>/;
/** A longer speech is cut at its next cue. */
const SPEECH_CHARACTERS = 1_000;

async function* read({ file }: Reading): AsyncIterable<Draft> {
  let speech: { place: string; speaker?: string; text: string } | undefined;
  for await (const { place, start, text: block } of blocksOf(file, (line) =>
    TIMING.test(line) ? { text: "" } : undefined,
  )) {
    if (!start) continue;
    // After a blank line come comments and the next cue's number.
    const cue = block.split("\n\n", 1)[0] ?? "";
    const words = textOfHtml(cue).replaceAll("\n", " ");
    const voice = VOICE.exec(cue)?.[1];
    const { speaker, text } = voice
      ? { speaker: textOfHtml(voice), text: words }
      : (plainLabel(words) ?? { speaker: undefined, text: words });
    if (speech && speech.speaker === speaker && speech.text.length < SPEECH_CHARACTERS) speech.text += ` ${text}`;
    else {
      if (speech) yield speech;
      speech = { place, speaker, text };
    }
  }
  if (speech) yield speech;
}

/** WebVTT and SubRip, in which Teams and Zoom save a meeting. One speaker's cues in a row are one turn. */
export const subtitles: TextFormat = {
  name: "subtitles",
  matches: ({ file }) =>
    file.head.startsWith("WEBVTT") ||
    file.head
      .trimStart()
      .split("\n", 2)
      .some((line) => TIMING.test(line)),
  read,
};
