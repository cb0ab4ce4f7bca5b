import { z } from "zod";
import type { MemoryRecord } from "../../core/record.js";
import type { Citation } from "../../core/result.js";

export const Cited = z.object({ id: z.string(), quote: z.string() });

const LOOKALIKES = ["'‘’`", '"“”', "-‐‑–—"];
/** Longer quotes must match to the letter, which keeps the pattern small. */
const LONGEST_LOOSE_QUOTE = 2_000;

/** Finds a quote in a text, forgiving only what copying changes: case, spacing, and the style of quotes and dashes. */
export function locate(quote: string, text: string): string | undefined {
  const wanted = quote.trim();
  if (!/[\p{L}\p{N}\p{Extended_Pictographic}]/u.test(wanted)) return undefined;
  if (text.includes(wanted)) return wanted;
  if (wanted.length > LONGEST_LOOSE_QUOTE) return undefined;
  const pattern = wanted.replace(/[.,]$/, "").replace(/\s+|[^\p{L}\p{N}]/gu, (mark) => {
    if (!mark.trim()) return "\\s+";
    const kin = LOOKALIKES.find((group) => group.includes(mark));
    return kin ? `[${kin}]` : `\\u{${mark.codePointAt(0)?.toString(16)}}`;
  });
  return new RegExp(pattern, "iu").exec(text)?.[0];
}

/** The exact passages behind a quote: itself, or each part of one that skips text with an ellipsis. */
function passages(quote: string, text: string): string[] | undefined {
  const whole = locate(quote, text);
  if (whole) return [whole];
  const parts = quote.split(/…|\.{3}/).filter((part) => part.trim());
  const found = parts.flatMap((part) => locate(part, text) ?? []);
  return found.length > 0 && found.length === parts.length ? found : undefined;
}

/** Sorts citations into those that the records bear out, with their quotes made exact, and the rest. */
export function checkCitations<Item extends Citation>(citations: readonly Item[], records: readonly MemoryRecord[]) {
  const texts = new Map(records.map(({ id, text }) => [id, text]));
  const held = new Map<string, Item>();
  const broken: Item[] = [];
  for (const citation of citations) {
    const quotes = passages(citation.quote, texts.get(citation.id) ?? "");
    if (!quotes) broken.push(citation);
    for (const quote of quotes ?? []) held.set(JSON.stringify({ ...citation, quote }), { ...citation, quote });
  }
  return { held: [...held.values()], broken };
}

/** The records that some citations name, in their own order. */
export const citedAmong = (records: readonly MemoryRecord[], citations: readonly Citation[]): MemoryRecord[] =>
  records.filter(({ id }) => citations.some((citation) => citation.id === id));

/** The start of a text, cut between words, or else between characters. */
export const openingOf = (text: string, length: number): string =>
  text.length > length ? text.slice(0, length).replace(/\s\S*$|[\ud800-\udbff]$/, "") : text;
