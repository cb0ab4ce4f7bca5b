import { comparedEvents } from "../../core/english/compared-events.js";
import { analyse } from "../../core/english/question.js";
import { speakersOf } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import type { LocalModels } from "../../models/judgment.js";
import { readChain } from "../goal-mem/chain.js";
import { type Draft, noAnswer } from "../shared/draft.js";
import { followChain } from "../shared/reading/chain.js";
import { readAnswer } from "../shared/reading/read.js";
import { type Strategy, subtask } from "./plan.js";
import type { Plan, PlanInput, ValidateInput, Validation } from "./schemas.js";

/** Strategies for one replan, which keeps the records to be read few. */
const AT_ONCE = 2;

/** The local reasoner cannot reword a query, so it replans by putting the same one to strategies not yet tried. */
export function planLocally({ question, query, clock, attempts, learnt, allowed, directive }: PlanInput): Plan {
  const criteria = [{ text: question, kind: "verifiable" as const }];
  const events = comparedEvents(question)?.events ?? [];
  if (!directive) return { criteria, subtasks: events.map((event) => subtask("hybrid", event)) };

  const { times } = analyse(question, clock);
  const reach: Strategy[] = times.length > 0 ? ["window", "neighbours"] : ["neighbours", "speaker"];
  const order: Strategy[] = ["hybrid", "lexical", "semantic", ...reach, "links", "delegate"];
  const isOpen = (strategy: Strategy) =>
    allowed.includes(strategy) && !attempts.some((tried) => tried.strategy === strategy && tried.query === query);
  const strategies = learnt.length > 0 && isOpen("names") ? (["names"] as const) : order.filter(isOpen);
  return { criteria, subtasks: strategies.slice(0, AT_ONCE).map((strategy) => subtask(strategy, query)) };
}

/**
 * Reading again and again would sooner or later pass something. So once a search has given no answer, a later one
 * must rest on a record that is new and that speaks of most of the question's topic.
 */
function isEarned({ answer, citations }: Draft, { question, clock, records, attempts }: ValidateInput): boolean {
  const round = attempts.at(-1)?.round;
  const fresh = new Set(attempts.flatMap((attempt) => (attempt.round === round ? attempt.found : [])));
  const hasFailed = attempts.some((attempt) => attempt.round !== round && attempt.error === null);
  // A round that ends in a search for names has not failed: it put off reading until that search was made.
  if (answer === null || !hasFailed || attempts.at(-1)?.strategy === "names") return true;
  const { topic } = analyse(question, clock, speakersOf(records));
  return records
    .filter(({ id }) => fresh.has(id) && citations.some((citation) => citation.id === id))
    .some(({ text }) => 2 * topic.filter((key) => terms(text).includes(key)).length > topic.length);
}

/** A chain's end is read only after its names have been searched for, lest a nearby record pass for the answer. */
export async function validateLocally(input: ValidateInput, models: LocalModels): Promise<Validation> {
  const { records, criteria, attempts } = input;
  const chain = await followChain(input, records, models);
  const last = chain.at(-1);
  const waiting = last && !attempts.some(({ strategy }) => strategy === "names");
  const end = waiting ? noAnswer(last.question) : await readChain(input, chain, records, models);
  const bridged = { ...end, citations: [...end.citations, ...chain.map(({ citation }) => citation)] };
  // A chain that leads nowhere may have been no chain, so the question is then read whole.
  const whole = last && !waiting && end.answer === null ? await readAnswer(input, records, models) : bridged;
  const draft = (last && whole === bridged) || isEarned(whole, input) ? whole : noAnswer(input.question);
  return {
    ...draft,
    calculation: null,
    met: criteria.map(() => draft.answer !== null),
    refuted: false,
  };
}
