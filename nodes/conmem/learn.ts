import { digestOf, outcomeOf, readAttempts, type Scored, type ScoredRuns } from "../../controllers/conmem/attempts.js";
import { bounded, type Card, gist } from "../../controllers/conmem/card.js";
import { extractCards, organiseCards } from "../../controllers/conmem/judgments.js";
import { addCards, organised } from "../../controllers/conmem/organise.js";
import { admissible } from "../../controllers/conmem/quality.js";
import { batches } from "../../core/batches.js";
import { hasCode } from "../../core/errors.js";
import { distinct } from "../../core/record.js";
import { contentId } from "../../core/turn.js";
import type { Meter } from "../../core/usage.js";
import type { Judgment, Reasoner } from "../../models/judgment.js";
import type { Deck } from "./deck.js";

/** Attempts read at once, and then organised in one call. */
const ROUND = 8;
const CARDS_PER_ATTEMPT = 2;
/** Known cards shown beside the new ones, the most similar first. */
const NEIGHBOURS = 8;
/** Two lessons of one attempt were of use together. */
const SIBLINGS = { type: "supports", weight: 0.6 } as const;

interface Learner {
  deck: Deck;
  reasoner: Reasoner;
  meter: Meter;
}

/** One bad reply costs its own lesson, and not the round's. */
async function ask<Input, Output>({ reasoner, meter }: Learner, judgment: Judgment<Input, Output>, input: Input) {
  try {
    return await reasoner.judge(judgment, input, meter);
  } catch (error) {
    if (!hasCode(error, "MODEL_REPLY")) throw error;
    meter.warn({ code: error.code, message: error.message });
    return undefined;
  }
}

/** An attempt's admissible cards, each with its similarity to the known ones. */
async function draw(learner: Learner, attempt: Scored, round: number) {
  const { sign, credibility } = outcomeOf(attempt.score);
  const lessons = (await ask(learner, extractCards, attempt))?.cards.slice(0, CARDS_PER_ATTEMPT) ?? [];
  const drawn: { card: Card; near: Map<string, number> }[] = [];
  for (const [place, lesson] of lessons.map(bounded).entries()) {
    const near = await learner.deck.similarities(gist(lesson), { signal: learner.meter.signal });
    const card: Card = {
      ...lesson,
      id: contentId(attempt.id, place),
      sign,
      sources: [attempt.id],
      questions: [digestOf(attempt.question)],
      credibility,
      novelty: 1 - Math.max(0, ...near.values()),
      round,
      links: drawn.map(({ card }) => ({ ...SIBLINGS, to: card.id })),
    };
    if (admissible(card)) drawn.push({ card, near });
  }
  return drawn;
}

async function learnRound(learner: Learner, attempts: readonly Scored[]): Promise<void> {
  const call = { signal: learner.meter.signal };
  const known = await learner.deck.read(call);
  const round = Math.max(0, ...known.map((card) => card.round)) + 1;
  const drawn = (await Promise.all(attempts.map((attempt) => draw(learner, attempt, round)))).flat();
  const cards = addCards(
    known,
    drawn.map(({ card }) => card),
  );

  const fresh = cards.slice(known.length);
  const closeness = ({ id }: Card) => Math.max(0, ...drawn.map(({ near }) => near.get(id) ?? 0));
  const neighbours = cards.slice(0, known.length).sort((a, b) => closeness(b) - closeness(a));
  const shown = [...neighbours.slice(0, NEIGHBOURS), ...fresh];
  const plan = fresh.length > 0 && shown.length > 1 && (await ask(learner, organiseCards, shown));
  await learner.deck.replace(known, plan ? organised(cards, shown, plan) : cards, call);
}

/** Each round is stored as it ends, and attempts that a card already rests on are passed over, so a rerun resumes. */
export async function learn(learner: Learner, runs: ScoredRuns) {
  const { deck, meter } = learner;
  const { usable, total } = readAttempts(runs);
  const learnt = new Set((await deck.read()).flatMap(({ sources }) => sources));
  const attempts = distinct(usable).filter(({ id }) => !learnt.has(id));
  for (const round of batches(attempts, ROUND)) await learnRound(learner, round);
  const { modelCalls, inputTokens, outputTokens } = meter.usage;
  return {
    read: attempts.length,
    skipped: total - attempts.length,
    cards: (await deck.read()).length,
    usage: { modelCalls, inputTokens, outputTokens },
    warnings: meter.warnings,
  };
}
