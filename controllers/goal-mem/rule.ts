import { z } from "zod";
import { type Binding, substitute, valuesOf, variablesOf } from "../../core/atoms.js";
import type { Subgoal } from "../../core/proof.js";
import { terms, words } from "../../core/terms.js";

/** Subgoals in one rule, antecedents included. The paper's questions need about two. */
export const MAX_SUBGOALS = 8;

export const Antecedent = z.object({ id: z.int(), parent: z.int(), atom: z.string() });
export type Antecedent = z.infer<typeof Antecedent>;

/** What an atom says, whatever its variables are called. */
const meaning = (atom: string, bindings: readonly Binding[] = []) =>
  words(substitute(atom, bindings, () => "_ something _")).join(" ");

/** Whether two decompositions have the same subgoals. */
export function sameRule(a: readonly string[], b: readonly string[]): boolean {
  const key = (atoms: readonly string[]) => String(atoms.map((atom) => meaning(atom)).sort());
  return key(a) === key(b);
}

/** Adds antecedents to a rule, but none that is circular: one that restates the goal or a subgoal. */
export function refine(
  { goal, subgoals }: { goal: string; subgoals: readonly Subgoal[] },
  antecedents: readonly Antecedent[],
  bindings: readonly Binding[],
): Subgoal[] {
  const rule = [...subgoals];
  for (const antecedent of antecedents) {
    const stated = [goal, ...rule.map(({ atom }) => atom)].map((atom) => meaning(atom, bindings));
    const attached = rule.some(({ id }) => id === antecedent.parent) && !rule.some(({ id }) => id === antecedent.id);
    const circular = stated.includes(meaning(antecedent.atom, bindings));
    if (attached && !circular && rule.length < MAX_SUBGOALS) rule.push(antecedent);
  }
  return rule;
}

const queryKey = (query: string) => [...new Set(terms(query))].sort().join(" ");

/** Each way of giving an atom's variables one value apiece. Two values in one phrase would find neither. */
const substitutionsOf = (atom: string, bindings: readonly Binding[]): Binding[][] =>
  variablesOf(atom).reduce<Binding[][]>(
    (ways, { name: variable }) => {
      const values = valuesOf(variable, bindings);
      const extended = ways.flatMap((way) => values.map((value) => [...way, { variable, value }]));
      return values.length > 0 ? extended.slice(0, MAX_SUBGOALS) : ways;
    },
    [[]],
  );

/** What to search for next: each open subgoal under the substitution, and each constant that it hangs on. */
export function queriesFor(
  open: readonly Subgoal[],
  rule: readonly Subgoal[],
  bindings: readonly Binding[],
  sent: readonly string[],
): string[] {
  const wanted = open.flatMap(({ id, atom }) => {
    const atoms = [atom, ...rule.filter(({ parent }) => parent === id).map((antecedent) => antecedent.atom)];
    const constants = atoms.flatMap(variablesOf).flatMap(({ name }) => valuesOf(name, bindings));
    const phrases = substitutionsOf(atom, bindings).map((one) => substitute(atom, one, ({ type }) => type).trim());
    return [...phrases, ...constants];
  });
  const known = new Set(["", ...sent.map(queryKey)]);
  return wanted.filter((query) => !known.has(queryKey(query)) && known.add(queryKey(query))).slice(0, MAX_SUBGOALS);
}
