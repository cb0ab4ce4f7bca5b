/** What the world's short dates and times hold besides numbers, from the locale data that Node has. */
export interface LocaleWords {
  /** The hours of the day that each of "PM", "ÖS", "abends" and the like can stand beside. */
  periods: Map<string, Set<number>>;
  /** Words that say nothing, such as the "h" of "17 h 46". */
  fillers: Set<string>;
}

const HOURS = [...Array(24).keys()];
const ALPHABET = [..."abcdefghijklmnopqrstuvwxyz"];
/** Languages with longer codes, and scripts and regions that write times otherwise than their language does. */
const VARIANTS =
  "ceb ckb fil kok mai yue az-Cyrl bs-Cyrl en-CA es-419 es-CO fr-CA hi-Latn ms-Arab pa-Arab pt-PT sd-Deva sr-Latn uz-Cyrl yue-Hans zh-HK zh-Hant";

/** Phones write it after a time, though newer locale data has dropped it. */
const THAI_OCLOCK = "น";

/** Only the letters count: phones disagree about case, dots and spaces. */
export const lettersOf = (text: string): string =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{M}]/gu, "");

/** `Intl` has no list of its locales, so it is asked about every two-letter code. */
export function knownLocales(): string[] {
  const pairs = ALPHABET.flatMap((first) => ALPHABET.map((second) => first + second));
  return Intl.DateTimeFormat.supportedLocalesOf([...pairs, ...VARIANTS.split(" ")]);
}

function learn(): LocaleWords {
  const words: LocaleWords = { periods: new Map(), fillers: new Set(["", THAI_OCLOCK]) };
  function note(format: Intl.DateTimeFormat, hours: number[]): void {
    for (const { type, value } of format.formatToParts(Date.UTC(2026, 0, 1, hours[0], 30))) {
      const word = lettersOf(value);
      if (type === "literal" || type === "era") words.fillers.add(word);
      if (type === "dayPeriod") words.periods.set(word, new Set([...(words.periods.get(word) ?? []), ...hours]));
    }
  }
  for (const locale of knownLocales()) {
    const format = (options: Intl.DateTimeFormatOptions) =>
      new Intl.DateTimeFormat(locale, { ...options, timeZone: "UTC" });
    note(format({ dateStyle: "short", timeStyle: "medium", hourCycle: "h23" }), [0]);
    note(format({ timeStyle: "short" }), [0]);
    const halves = format({
      year: "numeric",
      month: "numeric",
      day: "numeric",
      hour: "numeric",
      minute: "numeric",
      hourCycle: "h12",
    });
    const partsOfDay = format({ hour: "numeric", minute: "numeric", dayPeriod: "short", hourCycle: "h12" });
    for (const half of [HOURS.slice(0, 12), HOURS.slice(12)]) note(halves, half);
    for (const hour of HOURS) note(partsOfDay, [hour]);
  }
  return words;
}

let learned: LocaleWords | undefined;

/** Slow the first time, so it is asked only about a stamp that is otherwise unreadable. */
export function localeWords(): LocaleWords {
  learned ??= learn();
  return learned;
}
