/** `text` is `source.slice(start, end)`, so a sentence can be quoted. */
export interface Sentence {
  text: string;
  start: number;
  end: number;
}

const BOUNDARY = /(?<![.!?…])[.!?…]+["'”’)\]]*(?=\s|$)|[。！？]+|\n/g;
/** A full stop after a title, an initial or a list number does not end a sentence. */
const ABBREVIATED = /(?:\b(?:Mr|Mrs|Ms|Dr|Prof|St|Mt|Jr|Sr|vs|approx|e\.g|i\.e|[A-HJ-Z])|^\s*\d{1,2})$/;

export function sentences(source: string): Sentence[] {
  const found: Sentence[] = [];
  let from = 0;
  const cutAt = (to: number) => {
    const piece = source.slice(from, to);
    const text = piece.trim();
    const start = from + piece.length - piece.trimStart().length;
    if (text) found.push({ text, start, end: start + text.length });
    from = to;
  };
  for (const { 0: mark, index } of source.matchAll(BOUNDARY)) {
    if (mark === "." && ABBREVIATED.test(source.slice(Math.max(from, index - 12), index))) continue;
    cutAt(index + mark.length);
  }
  cutAt(source.length);
  return found;
}

export const isQuestion = (sentence: string): boolean => /[?？؟]!{0,3}$/.test(sentence);

/** The last sentence of a text that asks something, which is the one that a reply answers. */
export const lastQuestion = (source: string): string | undefined =>
  sentences(source).findLast(({ text }) => isQuestion(text))?.text;
