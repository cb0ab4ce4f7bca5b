export interface Token {
  /** Lower case, with straight apostrophes and dashes. */
  word: string;
  start: number;
  end: number;
  capital: boolean;
}

const TOKEN = new RegExp(
  [
    /\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(?:Z|[+-]\d\d:\d\d)?/, // an ISO instant
    /\d{1,4}([-/.])(?:\d{1,2}|[a-z]{3})\1\d{1,4}(?![./-]?\d)/, // 2023-05-08, 8/5/23, 8-May-2023
    /\d{4}-(?:0[1-9]|1[0-2])(?!\d)/, // 2023-05
    /\d+(?:[.:/]\d+|,\d{3}(?!\d)){0,4}(?:(?![ap]\.?m\b)\p{L}+)?/u, // 12, 1,500, 9:30, 8th
    /[ap]\.m\b\.?|(?:jan|feb|mar|apr|jun|jul|aug|sept?|oct|nov|dec|st)\.(?= ?(?:\d|patrick))/, // dots that end no sentence
    /(?:dr|mrs?|ms|prof)\.(?= \p{L})/u,
    /\p{L}[\p{L}\d]*|['’](?:s|ll|d|ve|m|re|t|\d\d)\b|\n|\S/u,
  ]
    .map(({ source }) => source)
    .join("|"),
  "giu",
);

/** Parsers remember words, and in V8 a longer slice of a turn would keep the whole turn alive. */
const SHORT = 12;
const copy = (raw: string) => [...raw.slice(0, 40)].join("");

/** The tokens between two offsets of a text. */
export function tokenize(text: string, from: number, to: number): Token[] {
  return Array.from(text.slice(from, to).matchAll(TOKEN), ({ 0: raw, index }) => {
    const lower = (raw.length > SHORT ? copy(raw) : raw).toLowerCase();
    const word = /[.’–—]/.test(lower)
      ? lower
          .replace("’", "'")
          .replace(/[–—]/, "-")
          .replace(/(?<=^[a-z.]*[a-z])\./g, "")
      : lower;
    return { word, start: from + index, end: from + index + raw.length, capital: raw[0] !== lower[0] };
  });
}
