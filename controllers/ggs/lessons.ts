import { z } from "zod";
import { wordingOf } from "../../core/english/question.js";
import type { Asked } from "../shared/asked.js";
import type { Directive } from "./loss.js";
import { type Megram, megram, type Stance, stanceOf, tagged } from "./megrams.js";
import { type Attempt, STRATEGIES, Strategy, type Subtask, subtask, targetOf } from "./plan.js";

/** The space of the megrams that are about one query, as opposed to a kind of question. */
const TARGETS = "target";

/** What experience says about a kind of question. */
export const Advice = z.object({
  exploit: z.array(Strategy),
  caution: z.array(Strategy),
  avoid: z.array(Strategy),
  /** Targets that have led nowhere before. */
  deadEnds: z.array(z.string()),
});
export type Advice = z.infer<typeof Advice>;

/** The paper's intent slug: what sort of answer is wanted. */
export function kindOf({ question }: Asked): string {
  const { form, several } = wordingOf(question);
  return several ? "list" : form;
}

export function adviceFrom(megrams: readonly Megram[], kind: string, now: string): Advice {
  const stance = (space: string, entity: string) => stanceOf(tagged(megrams, { space, entity }), now);
  const strategies = (wanted: Stance) => STRATEGIES.filter((strategy) => stance(kind, strategy) === wanted);
  const targets = new Set(
    megrams.flatMap(({ space, entity, valence }) => (space === TARGETS && valence < 0 ? entity : [])),
  );
  return {
    exploit: strategies("exploit"),
    caution: strategies("caution"),
    avoid: strategies("avoid"),
    deadEnds: [...targets].filter((target) => stance(TARGETS, target) === "avoid"),
  };
}

/** How every run opens: the question itself, and whatever has worked before. A doubtful strategy never runs alone. */
export function opening(query: string, { exploit, caution, avoid }: Advice): Subtask[] {
  const doubtful = [...caution, ...avoid].includes("hybrid");
  const strategies: Strategy[] = ["hybrid", ...(doubtful ? (["lexical", "semantic"] as const) : []), ...exploit];
  return strategies.map((strategy) => subtask(strategy, query));
}

export interface Round {
  kind: string;
  directive: Directive;
  distance: number;
  /** Every attempt of the run, and the ids that its answer cites. */
  attempts: readonly Attempt[];
  cited: readonly string[];
}

const onTarget = (attempt: Attempt) => ({ space: TARGETS, entity: targetOf(attempt) });

/** What a round adds to experience: one megram for each target that it blocked, or one for the finished task. */
export function lessonsOf({ kind, directive, distance, attempts, cited }: Round, now: string): Megram[] {
  const onStrategy = ({ strategy }: Attempt) => ({ space: kind, entity: strategy });
  const last = attempts.at(-1);
  if (!last) return [];
  if (directive === "abandon") {
    // Memory often just does not say, which must not turn later runs away from the plain search.
    return [megram(directive, last.strategy === "hybrid" ? onTarget(last) : onStrategy(last), now)];
  }
  if (directive !== "success") {
    return attempts
      .filter(({ round, failure }) => round === last.round && failure === "environmental")
      .map((attempt) => megram(directive, onTarget(attempt), now));
  }
  // The credit goes to the last round, and in it to what found the last piece, if anything did.
  const working = attempts.filter(({ round, error }) => round === last.round && error === null);
  const finders = cited.map((id) => working.findIndex(({ found }) => found.includes(id)));
  const decisive = working[Math.max(0, ...finders)];
  // A success shows that an error was no general outage.
  const broken = new Map(attempts.filter(({ error }) => error !== null).map((attempt) => [attempt.strategy, attempt]));
  return [
    ...(decisive ? [megram(distance === 0 ? "accept" : "success", onStrategy(decisive), now)] : []),
    ...[...broken.values()].map((attempt) => megram("change_approach", onStrategy(attempt), now)),
  ];
}
