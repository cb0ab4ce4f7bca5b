import { countSpecifics } from "../../core/english/specifics.js";
import { termOverlap } from "../../core/ranking/overlap.js";
import { words } from "../../core/terms.js";
import { type Card, SLOTS, slotsOf } from "./card.js";

// The paper leaves these open. They are starting choices, and were not tuned.
const ADMISSION = 0.5;
const ROUNDS_TO_FADE = 50;
const USEFULNESS = { do: 0.7, avoid: 0.6, coverage: 0.3 };
const FULL_WORDS = 30;

const mean = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0) / (values.length || 1);

/** The paper's Q: the mean of consistency, novelty, recency and usefulness. */
export function quality(card: Card, round: number): number {
  const slots = slotsOf(card);
  const coverage = slots.length / SLOTS.length;
  const overlap = mean(slots.flatMap((slot, place) => slots.slice(place + 1).map((other) => termOverlap(slot, other))));
  const consistency = 0.6 * (0.3 + 0.35 * coverage + 0.35 * overlap) + 0.4 * card.credibility;
  const recency = Math.exp(-(round - card.round) / ROUNDS_TO_FADE);
  const text = slots.join(" ");
  const density = Math.min(1, words(text).length / FULL_WORDS) * Math.min(1, 0.5 + 0.25 * countSpecifics(text));
  const usefulness = mean([Math.min(1, USEFULNESS[card.sign] + USEFULNESS.coverage * coverage), density]);
  return mean([consistency, card.novelty, recency, usefulness]);
}

/** A card must say what to do or check, and a warning must give its diagnosis. */
const coheres = (card: Card) => Boolean(card.sign === "avoid" ? card.eval : (card.plan ?? card.exec ?? card.eval));

export const admissible = (card: Card): boolean => coheres(card) && quality(card, card.round) >= ADMISSION;
