import { stem } from "porter2";

type Sourced = { id: string; sources?: readonly string[] };

/** The distinct turns that some evidence rests on, best first. A record that covers five turns gives five. */
export const sourceTurns = (evidence: readonly Sourced[]): string[] => [
  ...new Set(evidence.flatMap(({ id, sources }) => sources ?? [id])),
];

function hits(turns: readonly string[], gold: readonly string[]): number {
  const found = new Set(turns);
  return gold.filter((id) => found.has(id)).length;
}

/** The share of the gold turns among the first `k` turns. Undefined for a question with no gold turns. */
export const recall = (turns: readonly string[], gold: readonly string[], k = turns.length): number | undefined =>
  gold.length === 0 ? undefined : hits(turns.slice(0, k), gold) / gold.length;

/** The F-score of a whole set of turns, with recall weighing twice as much as precision. */
export const f2 = (turns: readonly string[], gold: readonly string[]): number | undefined =>
  gold.length === 0 ? undefined : (5 * hits(turns, gold)) / (4 * gold.length + turns.length);

const IGNORED = new Set(["a", "an", "the", "and"]);

const words = (text: string) =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\p{P}\p{S}]/gu, "")
    .split(/\s+/)
    .filter((word) => word && !IGNORED.has(word));

const tokens = (text: string) => words(text).map((word) => stem(word));

/** The overlap of two answers' stemmed words, without case, punctuation, articles or "and". */
export function tokenF1(answer: string, gold: string): number {
  const given = tokens(answer);
  const wanted = tokens(gold);
  const total = given.length + wanted.length;
  if (total === 0) return Number(answer.trim().toLowerCase() === gold.trim().toLowerCase());
  let shared = 0;
  for (const word of given) {
    const index = wanted.indexOf(word);
    if (index < 0) continue;
    wanted.splice(index, 1);
    shared++;
  }
  return (2 * shared) / total;
}

/** Whether an answer's first words are the gold answer's, without case, punctuation, articles or "and". */
export function leadsWith(answer: string, gold: string): boolean {
  const [given, wanted] = [words(answer), words(gold)];
  return wanted.length === 0 ? tokenF1(answer, gold) === 1 : wanted.every((word, index) => given[index] === word);
}

/** Whether an answer gives this number in digits, with or without commas between its thousands. */
export const statesNumber = (answer: string, wanted: number): boolean =>
  (answer.match(/\d+(,\d{3})*(\.\d+)?/g) ?? []).some((digits) => Number(digits.replaceAll(",", "")) === wanted);

/** The mean of the values that are defined, or NaN if none is. */
export function mean(values: readonly (number | undefined)[]): number {
  const known = values.filter((value) => value !== undefined);
  return known.reduce((sum, value) => sum + value, 0) / known.length;
}
