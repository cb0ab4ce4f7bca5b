import { type Binding, valuesOf } from "../../core/atoms.js";
import { digestOf, type Proof, type Subgoal, seal, statementOf, unboundAnswers } from "../../core/proof.js";
import type { MemoryRecord } from "../../core/record.js";
import type { Citation } from "../../core/result.js";
import { ASSUMED } from "../shared/draft.js";
import type { Grounding } from "./unify.js";

/** One decomposition, as far as it has been grounded. */
export interface Attempt {
  goal: string;
  subgoals: Subgoal[];
  groundings: Grounding[];
}

/** The substitution θ. */
export function bindingsOf({ groundings }: Pick<Attempt, "groundings">): Binding[] {
  const all = groundings.flatMap(({ bindings }) => bindings);
  const variables = [...new Set(all.map(({ variable }) => variable))];
  return variables.flatMap((variable) => valuesOf(variable, all).map((value) => ({ variable, value })));
}

export const citationsOf = ({ groundings }: Attempt): Citation[] =>
  groundings.flatMap(({ id, quote }) => (id === null ? [] : { id, quote }));

export const openSubgoals = ({ subgoals, groundings }: Attempt): Subgoal[] =>
  subgoals.filter(({ id }) => !groundings.some(({ subgoal }) => subgoal === id));

/** Antecedents are means to an end, so one that led nowhere is no part of the proof and no gap in it. */
function needed(attempt: Attempt): Subgoal[] {
  const open = openSubgoals(attempt);
  const kept = attempt.subgoals.filter((subgoal) => subgoal.parent === null || !open.includes(subgoal));
  const nearestKept = (parent: number | null): number | null =>
    parent === null || kept.some(({ id }) => id === parent)
      ? parent
      : nearestKept(attempt.subgoals.find(({ id }) => id === parent)?.parent ?? null);
  return kept.map(({ id, atom, parent }) => ({ id, atom, parent: nearestKept(parent) }));
}

/** What stands between an attempt and a proof. */
export function gapsOf(attempt: Attempt): string[] {
  const bindings = bindingsOf(attempt);
  const subgoals = needed(attempt);
  const open = openSubgoals({ ...attempt, subgoals }).map(({ atom }) => atom);
  const baseless = citationsOf(attempt).length === 0 || unboundAnswers(attempt.goal, subgoals, bindings).length > 0;
  return (open.length === 0 && baseless ? [attempt.goal] : open).map((atom) => statementOf(atom, [], bindings));
}

/** The steps that rest on no record, as the gaps that they leave in a result. */
export const assumptionsOf = ({ steps }: Proof): string[] =>
  steps.flatMap(({ source, statement }) => (source ? [] : `${ASSUMED} ${statement}`));

export function proofOf(attempt: Attempt, answer: string, records: readonly MemoryRecord[], timeZone: string): Proof {
  const bindings = bindingsOf(attempt);
  const subgoals = needed(attempt);
  const steps = subgoals.flatMap(({ id: subgoal, atom }) =>
    attempt.groundings
      .filter((grounding) => grounding.subgoal === subgoal)
      .map(({ id, quote, bindings: own, typed, entailed }) => {
        const record = records.find((other) => other.id === id);
        return {
          subgoal,
          statement: statementOf(atom, own, bindings),
          bindings: own,
          source: record ? { id: record.id, quote, digest: digestOf(record) } : null,
          verdicts: { typed, consistent: true, entailed },
        };
      }),
  );
  return seal({ version: 1, goal: attempt.goal, answer, timeZone, subgoals, bindings, steps });
}
