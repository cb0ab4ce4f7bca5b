/** What a record offers to a hop: the things that it mentions, and where. */
import { restatedValue } from "../../../core/english/frames.js";
import { type Mention, mentionsIn, withoutTitle } from "../../../core/english/mentions.js";
import { isQuestion, sentences } from "../../../core/english/sentences.js";
import { type MemoryRecord, perRecord } from "../../../core/record.js";
import { terms } from "../../../core/terms.js";
import { canRevise } from "../support/later.js";

/** Characters of a record that are looked at, which bounds the cost of a pasted book. */
const LONGEST = 3_000;
/** A record's first few terms say what it is about. */
const OPENING = 5;

/** A mention that may lead to another record. */
export interface Thread extends Mention {
  /** Its terms, in the form that `Outline.text` holds them. */
  key: string;
  quote: string;
  /** The terms of its sentence, and the sentence's place in the record. */
  beside: ReadonlySet<string>;
  sentence: number;
}

export interface Outline {
  /** The terms of its speaker and its text. */
  terms: ReadonlySet<string>;
  /** Those of its text in order, and the first few, to look for phrases in. */
  text: string;
  opening: string;
  speaker: string;
  threads: Thread[];
  /** The keys of the names among those. */
  names: ReadonlySet<string>;
}

export const keyOf = (keys: readonly string[]): string => ` ${keys.join(" ")} `;

export const outlineOf = perRecord((record): Outline => {
  const text = record.text.slice(0, LONGEST);
  const [said, speaker] = [terms(text), terms(record.speaker ?? "")];
  const threads = sentences(text).flatMap(({ text: quote }, sentence) => {
    const beside = new Set(terms(quote));
    const mentions = isQuestion(quote) ? [] : mentionsIn(quote);
    return mentions.map((mention) => ({ ...mention, key: keyOf(mention.terms), quote, beside, sentence }));
  });
  return {
    terms: new Set([...speaker, ...said]),
    text: keyOf(said),
    opening: keyOf(said.slice(0, OPENING)),
    speaker: keyOf(speaker),
    threads,
    names: new Set(threads.flatMap(({ named, key, text }) => (named ? [key, keyOf(terms(withoutTitle(text)))] : []))),
  };
});

/**
 * Whether a record speaks of something: in full, or by a shorter form of its name. "Maria" is Maria Lund, and "Erik
 * Lund" is not.
 */
export function speaksOf(record: MemoryRecord, keys: readonly string[]): "fully" | "briefly" | undefined {
  const { text, speaker, names, terms: held } = outlineOf(record);
  if (!keys.some((key) => held.has(key))) return undefined;
  if (text.includes(keyOf(keys)) || speaker === keyOf(keys)) return "fully";
  if (keys.length < 2) return undefined;
  const forms = [keys.slice(0, 1), keys.slice(-1), keys.slice(1), keys.slice(0, -1)].map(keyOf);
  return forms.some((form) => names.has(form) || speaker === form) ? "briefly" : undefined;
}

/** Whether a later record says the same sentence again, with something else in the place of these words. */
export function isRestated(record: MemoryRecord, thread: Thread, among: readonly MemoryRecord[]): boolean {
  const frame = [...thread.beside].filter((term) => !thread.terms.includes(term));
  return among.some((later) => {
    if (later.speaker !== record.speaker || !canRevise(later, record)) return false;
    const { terms: held, threads } = outlineOf(later);
    if (2 * frame.filter((term) => held.has(term)).length <= frame.length) return false;
    const quotes = new Set(threads.map(({ quote }) => quote));
    return [...quotes].some((other) => restatedValue(thread.quote, thread.text, other) !== undefined);
  });
}
