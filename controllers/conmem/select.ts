import { termOverlap } from "../../core/ranking/overlap.js";
import { words } from "../../core/terms.js";
import type { Role } from "../shared/hints.js";
import { digestOf } from "./attempts.js";
import { type Card, gist, SLOTS } from "./card.js";
import { quality } from "./quality.js";

// The paper leaves these open. They are starting choices, and were not tuned.
const SEEDS = 5;
const HOPS = 2;
const LEAST_WEIGHT = 0.5;
const RELEVANCE_OVER_VARIETY = 0.7;

/** The paper's π: how much each role needs each slot. */
const NEEDS = {
  plan: { state: 0.3, plan: 0.5, exec: 0.1, eval: 0.1 },
  answer: { state: 0.2, plan: 0.2, exec: 0.3, eval: 0.3 },
};

export interface Need {
  question: string;
  role: Role;
  /** Each card's similarity to the question, by id. */
  similarities: ReadonlyMap<string, number>;
  /** A card that no trigger calls up must be at least this similar. */
  threshold: number;
}

function shareHeld(phrases: readonly string[], question: string): number {
  const asked = ` ${words(question).join(" ")} `;
  return phrases.filter((phrase) => asked.includes(` ${phrase} `)).length / (phrases.length || 1);
}

/** The most relevant cards, each unlike those before it (maximal marginal relevance). */
function seeds(cards: readonly Card[], { question, role, similarities, threshold }: Need, round: number): Card[] {
  const pool = cards.flatMap((card) => {
    const [similarity, triggered] = [similarities.get(card.id) ?? 0, shareHeld(card.triggers, question)];
    if (triggered === 0 && similarity < threshold) return [];
    const needed = SLOTS.reduce((sum, slot) => sum + (card[slot] ? NEEDS[role][slot] : 0), 0);
    return { card, relevance: (similarity + triggered + needed + card.credibility + quality(card, round)) / 5 };
  });
  const chosen: Card[] = [];
  const worth = ({ card, relevance }: (typeof pool)[number]) =>
    RELEVANCE_OVER_VARIETY * relevance -
    (1 - RELEVANCE_OVER_VARIETY) * Math.max(0, ...chosen.map((other) => termOverlap(gist(other), gist(card))));
  while (chosen.length < SEEDS && pool.length > 0) {
    chosen.push(
      ...pool
        .sort((a, b) => worth(b) - worth(a))
        .splice(0, 1)
        .map(({ card }) => card),
    );
  }
  return chosen;
}

/** Links are followed both ways, or a newer prerequisite would be hidden from an older card. */
const between = (a: Card, b: Card) => [
  ...a.links.filter(({ to }) => to === b.id),
  ...b.links.filter(({ to }) => to === a.id),
];

const conflict = (a: Card, b: Card) => between(a, b).some(({ type }) => type === "conflicts");

function leadsTo(from: Card, card: Card, question: string): boolean {
  const inForce = shareHeld(card.onlyIf.length > 0 ? card.onlyIf : card.triggers, question) > 0;
  return between(from, card).some(
    ({ type, weight }) => weight >= LEAST_WEIGHT && type !== "conflicts" && (type !== "constrains" || inForce),
  );
}

/** The cards for a question, highest quality first. No two of them conflict, and none was learnt from this question. */
export function selectCards(deck: readonly Card[], need: Need): Card[] {
  const { question } = need;
  const [digest, round] = [digestOf(question), Math.max(0, ...deck.map((card) => card.round))];
  const usable = deck.filter(
    ({ questions, onlyIf }) => !questions.includes(digest) && (onlyIf.length === 0 || shareHeld(onlyIf, question) > 0),
  );
  const reached = seeds(usable, need, round);
  for (let hop = 0; hop < HOPS; hop++) {
    const enters = (card: Card) =>
      reached.some((from) => leadsTo(from, card, question)) &&
      !reached.some((held) => held === card || conflict(held, card));
    reached.push(...usable.filter(enters));
  }
  const kept: Card[] = [];
  for (const card of reached.sort((a, b) => quality(b, round) - quality(a, round))) {
    if (!kept.some((better) => conflict(better, card))) kept.push(card);
  }
  return kept;
}
