import type { Tokenizer } from "./tokenizer.js";

/** The smallest piece that a span may hold: `text` lies at `start` in its source. */
export interface Word {
  text: string;
  start: number;
  tokens: string[];
}

const LETTERS = String.raw`(?:(?!\p{Script=Han})[\p{L}\p{N}\p{M}\u00ad\u200c]){1,200}`;
/** Inside "second-hand", "O'Neil", "1,200.50" and "9:30". A possessive "'s" is a word of its own. */
const JOINER = String.raw`[-‐‑_]|['’](?![sS](?![\p{L}\p{N}]))|(?<=\d)[.,:/](?=\d)`;
const MARKS = String.raw`[\p{M}\p{EMod}\u{e0020}-\u{e007f}]{0,20}`;

const WORD = new RegExp(
  [
    String.raw`\p{Sc}?${LETTERS}(?:(?:${JOINER})${LETTERS}){0,20}(?:(?<=\d)%)?`,
    String.raw`['’][sS](?![\p{L}\p{N}])`,
    String.raw`\p{RI}{2}`,
    String.raw`[^\s\p{Cc}\p{Cf}]${MARKS}(?:\u200d\p{ExtPict}${MARKS}){0,10}`,
  ].join("|"),
  "gu",
);

/** Splits a text into words and tokenizes each alone, which ties every token to its place in the source. */
export function splitWords(source: string, tokenizer: Tokenizer): Word[] {
  const words: Word[] = [];
  for (const { 0: text, index: start } of source.matchAll(WORD)) {
    // RoBERTa's tokens hold the space before a word.
    const spaced = /\s/.test(source.charAt(start - 1)) ? ` ${text}` : text;
    const tokens = tokenizer.tokenizeWord(spaced);
    if (tokens.length > 0) words.push({ text, start, tokens });
  }
  return words;
}
