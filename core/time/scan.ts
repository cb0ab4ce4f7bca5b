import type { Parser, Place } from "./grammar.js";
import { tokenize } from "./tokens.js";

export interface Hit<Value> extends Place {
  value: Value;
  phrase: string;
  index: number;
}

/** How many tokens of a phrase may come before its first cue. */
const REACH = 8;
/** The characters kept on either side of a cue: enough for the phrase and for the verb of its clause. */
const MARGIN = 160;

/** A text is read up to this many cues, so that no pasted table can hold up the process. */
const MAX_CUES = 2_048;

/** The offsets of the cues, in groups that lie close enough to be read together. */
function* clusters(text: string, cue: RegExp): Generator<number[]> {
  let cluster: number[] = [];
  let count = 0;
  for (const { index } of text.matchAll(cue)) {
    if (++count > MAX_CUES) break;
    if (index - (cluster.at(-1) ?? index) > 2 * MARGIN) {
      yield cluster;
      cluster = [];
    }
    cluster.push(index);
  }
  if (cluster.length > 0) yield cluster;
}

/** Matches from left to right, without overlap. Only the text around `cue`, a global pattern, is ever parsed. */
export function* scan<Value>(text: string, cue: RegExp, parser: Parser<Value>): Generator<Hit<Value>> {
  for (const cues of clusters(text, cue)) {
    const tokens = tokenize(text, Math.max(0, (cues[0] ?? 0) - MARGIN), (cues.at(-1) ?? 0) + MARGIN);
    let [at, cued] = [0, 0];
    for (const offset of cues) {
      while ((tokens[cued]?.end ?? Infinity) <= offset) cued++;
      at = Math.max(at, cued - REACH);
      while (at <= cued) {
        const match = parser.read(tokens, at);
        if (match) {
          const index = tokens[at]?.start ?? 0;
          yield { ...match, phrase: text.slice(index, tokens[match.end - 1]?.end), index, tokens, at };
        }
        at = match?.end ?? at + 1;
      }
    }
  }
}
