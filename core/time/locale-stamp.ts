import { lettersOf, localeWords } from "./locale-words.js";

const DATE = /(?<![\d:])\d{1,4}([./-]) ?\d\d?\1 ?\d{1,4}(?![\d:])/;
const CLOCK = /^(\D*)(\d\d?)(\D+)(\d\d|\d(?=:))(?:(\D+)(\d\d|(?<=:)\d))?(\D*)$/;
const LONGEST_WORDS = 40;

/** Digits of any script as ASCII. Unicode keeps each script's ten in a row, from zero. */
export const asciiDigits = (text: string): string =>
  text.replace(/(?![0-9])\p{Nd}/gu, (digit) => {
    const code = digit.codePointAt(0) ?? 0;
    let zero = code;
    while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero--;
    return String((code - zero) % 10);
  });

/** The hours that the words between two numbers allow: all of them if they say nothing, none if they are not known. */
function hoursAllowedBy(gap: string): (hour: number) => boolean {
  const letters = lettersOf(gap);
  if (!letters) return () => true;
  if (letters.length > LONGEST_WORDS) return () => false;
  const { periods, fillers } = localeWords();
  const isFiller = (word: string): boolean =>
    fillers.has(word) ||
    [...word].some((_, cut) => cut > 0 && fillers.has(word.slice(0, cut)) && fillers.has(word.slice(cut)));
  for (let length = letters.length; length > 0; length--) {
    for (let start = 0; start + length <= letters.length; start++) {
      const hours = periods.get(letters.slice(start, start + length));
      if (hours && isFiller(letters.slice(0, start)) && isFiller(letters.slice(start + length)))
        return (hour) => hours.has(hour);
    }
  }
  const saysNothing = isFiller(letters);
  return () => saysNothing;
}

/** Rewrites a numeric date and a time in any locale's words with a 24-hour clock: "14.03.2026 ÖS 5:46" ends in "17:46:00". */
export function withPlainClock(stamp: string): string | undefined {
  const date = DATE.exec(stamp);
  if (!date) return undefined;
  const [before, after] = [stamp.slice(0, date.index), stamp.slice(date.index + date[0].length)];
  const [clock, beside] = /\d/.test(before) ? [before, after] : [after, before];
  const [, lead = "", hour, first = "", minute, middle = "", second = "00", tail = ""] = CLOCK.exec(clock) ?? [];
  // A sign before the last number makes it a zone's offset.
  if (!hour || /\d/.test(beside) || /[+-]/.test(first + middle)) return undefined;
  if (!/[:.\p{L}]/u.test(first)) return undefined;
  if (lettersOf(beside) && !localeWords().fillers.has(lettersOf(beside))) return undefined;
  const tests = [lead, first, middle, tail].map(hoursAllowedBy);
  const written = Number(hour);
  const candidates = written > 12 ? [written] : [written, (written + 12) % 24];
  // Phones and Node disagree a little about when an evening or a night begins.
  const found = [0, 1, 2].flatMap((slack) =>
    candidates.filter((hour) =>
      tests.every((allows) => allows((hour + slack) % 24) || allows((hour + 24 - slack) % 24)),
    ),
  )[0];
  return found === undefined ? undefined : `${date[0]} ${found}:${minute?.padStart(2, "0")}:${second.padStart(2, "0")}`;
}
