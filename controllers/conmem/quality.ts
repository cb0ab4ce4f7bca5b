import { countSpecifics } from "../../core/english/specifics.js";
import { mean } from "../../core/mean.js";
import { termOverlap } from "../../core/ranking/overlap.js";
import { words } from "../../core/terms.js";
import { type Card, type Lesson, SLOTS, slotsOf, substance } from "./card.js";

// The paper leaves these open. They are starting choices, and were not tuned.
const ADMISSION = 0.5;
const ROUNDS_TO_FADE = 50;
const USEFULNESS = { do: 0.7, avoid: 0.6, coverage: 0.3 };
const FULL_WORDS = 30;

/** The paper's Q: the mean of consistency, novelty, recency and usefulness. */
export function quality(card: Card, round: number): number {
  const slots = slotsOf(card);
  const coverage = slots.length / SLOTS.length;
  const overlap = mean(slots.flatMap((slot, place) => slots.slice(place + 1).map((other) => termOverlap(slot, other))));
  const consistency = 0.6 * (0.3 + 0.35 * coverage + 0.35 * overlap) + 0.4 * card.credibility;
  const recency = Math.exp(-(round - card.round) / ROUNDS_TO_FADE);
  const text = slots.join(" ");
  const density = Math.min(1, new Set(words(text)).size / FULL_WORDS) * Math.min(1, 0.5 + 0.25 * countSpecifics(text));
  const usefulness = mean([Math.min(1, USEFULNESS[card.sign] + USEFULNESS.coverage * coverage), density]);
  return mean([consistency, card.novelty, recency, usefulness]);
}

/** The fewest different content words that can name a lesson, and that can say what to do and to what. */
const LEAST_WORDS = { task: 1, summary: 2, diagnosis: 2, advice: 4 };

/**
 * A card must say what it is for and what to do or check, and a warning must give its diagnosis. Quality cannot hold
 * this: novelty and recency alone bring any new card in an empty deck up to the threshold.
 */
export function coheres(lesson: Lesson, sign: Card["sign"]): boolean {
  const { task, summary, plan, exec, eval: check, triggers } = lesson;
  return (
    triggers.length > 0 &&
    substance(task) >= LEAST_WORDS.task &&
    substance(summary) >= LEAST_WORDS.summary &&
    substance([plan, exec, check].join(" ")) >= LEAST_WORDS.advice &&
    (sign === "do" || substance(check ?? "") >= LEAST_WORDS.diagnosis)
  );
}

export const admissible = (card: Card): boolean => coheres(card, card.sign) && quality(card, card.round) >= ADMISSION;
