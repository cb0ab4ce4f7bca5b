import { z } from "zod";
import { speltNumbers } from "../../core/english/numbers.js";
import { fold } from "../../core/terms.js";
import { judgment } from "../../models/judgment.js";

/** Digits that follow a letter are part of an id. */
const FIGURE = /(?<![\p{L}\d])\d+(?:\.\d+)?/gu;

const normal = (text: string) =>
  fold(text)
    .replace(/(?<=\d),(?=\d{3}\b)/g, "")
    .replace(/\s+/g, " ")
    .trim();

/** The numbers that a text gives in figures, without thousands separators or leading zeros. */
export const figuresIn = (text: string): string[] => [
  ...new Set(
    normal(text)
      .match(FIGURE)
      ?.map((figure) => figure.replace(/^0+(?=\d)/, "")),
  ),
];

/** The figures in `text` that `source` gives neither in figures nor in words. */
export function figuresBeyond(text: string, source: string): string[] {
  const known = new Set([...figuresIn(source), ...speltNumbers(source).map(String)]);
  return figuresIn(text).filter((figure) => !known.has(figure));
}

const MOST = { claims: 10, entities: 20 };
const FUZZY = 0.92;

/** Dice's coefficient over pairs of characters. */
function likeness(a: string, b: string): number {
  const pairs = (text: string) => new Set(Array.from({ length: text.length - 1 }, (_, at) => text.slice(at, at + 2)));
  const [left, right] = [pairs(a), pairs(b)];
  return (2 * [...left].filter((pair) => right.has(pair)).length) / (left.size + right.size || 1);
}

/** The F1 of two lists of entities, paired greedily. With `fuzzy`, near spellings pair too, unless their figures differ. */
export function entityF1(history: readonly string[], snapshot: readonly string[], fuzzy = false): number {
  const listed = (items: readonly string[]) => [...new Set(items.map(normal))].slice(0, MOST.entities);
  const [wanted, given] = [listed(history), listed(snapshot)];
  const near = (a: string, b: string) => fuzzy && likeness(a, b) >= FUZZY && `${figuresIn(a)}` === `${figuresIn(b)}`;
  const unpaired = new Set(wanted);
  for (const item of given)
    unpaired.delete(unpaired.has(item) ? item : ([...unpaired].find((other) => near(item, other)) ?? item));
  const total = wanted.length + given.length;
  return total === 0 ? 1 : (2 * (wanted.length - unpaired.size)) / total;
}

const Claim = z.object({ claim: z.string(), verdict: z.enum(["supported", "unsupported", "contradicted"]) });
export type Claim = z.infer<typeof Claim>;

export function hallucinationRate(claims: readonly Claim[]): number {
  const audited = claims.slice(0, MOST.claims);
  return audited.filter(({ verdict }) => verdict !== "supported").length / (audited.length || 1);
}

export const auditClaims = judgment({
  name: "audit_snapshot",
  input: z.object({ history: z.string(), snapshot: z.string() }),
  output: z.object({
    claims: z.array(Claim),
    historyEntities: z.array(z.string()),
    snapshotEntities: z.array(z.string()),
  }),
  prompt: `You check a snapshot against the history that it was written from.

claims: up to ${MOST.claims} of the snapshot's factual claims, those with numbers and names first. A claim is "supported" if the history states it, "contradicted" if the history says otherwise, and else "unsupported". Use no outside knowledge.
historyEntities: the ${MOST.entities} most important names, numbers and dates in the history, or all if there are fewer.
snapshotEntities: the same for the snapshot. Copy each as it is written there.`,
});
