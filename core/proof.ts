import { createHash } from "node:crypto";
import { z } from "zod";
import { agree, type Binding, originOf, sameThing, substitute, variablesOf } from "./atoms.js";
import type { MemoryRecord } from "./record.js";

const Bound = z.object({ variable: z.string(), value: z.string() });

export const Subgoal = z.object({
  id: z.int(),
  atom: z.string(),
  /** The subgoal that this one is an antecedent of, or null if it is part of the rule itself. */
  parent: z.int().nullable(),
});
export type Subgoal = z.infer<typeof Subgoal>;

const Step = z.object({
  subgoal: z.int(),
  /** The subgoal with its bindings applied. */
  statement: z.string(),
  bindings: z.array(Bound),
  /** Null for a step that is assumed from general knowledge. `digest` is of the record as it was read. */
  source: z.object({ id: z.string(), quote: z.string(), digest: z.string() }).nullable(),
  /** `consistent` is decided by code, and the other two by the reasoner. */
  verdicts: z.object({ typed: z.boolean(), consistent: z.boolean(), entailed: z.boolean() }),
});
export type ProofStep = z.infer<typeof Step>;

const Body = z.object({
  version: z.literal(1),
  goal: z.string(),
  answer: z.string(),
  /** The zone in which dates were resolved, for records that have none of their own. */
  timeZone: z.string(),
  /** The rule: these together imply the goal. */
  subgoals: z.array(Subgoal),
  /** The substitution. A variable is listed once for each of its values. */
  bindings: z.array(Bound),
  steps: z.array(Step),
});

export const Proof = Body.extend({ checksum: z.string() });
/** How GOAL-MEM reached an answer. Plain JSON, which `verifyProof` can recheck at any later time. */
export type Proof = z.infer<typeof Proof>;

const hash = (value: unknown) => createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 32);

export const digestOf = ({ text, speaker, at }: MemoryRecord): string => hash([text, speaker, at]);

/** Parsing puts the fields in one order, so a proof survives a database that reorders them. */
export const seal = (body: z.infer<typeof Body>): Proof => ({ ...body, checksum: hash(Body.parse(body)) });

/** A step's own values come first, since a variable of a list has several. */
export const statementOf = (atom: string, own: readonly Binding[], all: readonly Binding[]): string =>
  substitute(atom, [...own, ...all.filter(({ variable }) => !own.some((bound) => bound.variable === variable))]);

/** The goal's variables that records must bind. Its others, such as a count, are worked out from those. */
export function unboundAnswers(goal: string, subgoals: readonly Subgoal[], bindings: readonly Binding[]): string[] {
  const sought = new Set(subgoals.flatMap(({ atom }) => variablesOf(atom).map(({ name }) => name)));
  return variablesOf(goal)
    .map(({ name }) => name)
    .filter((name) => sought.has(name) && !bindings.some(({ variable }) => variable === name));
}

const holds = (bindings: readonly Binding[], { variable, value }: Binding) =>
  bindings.some((other) => other.variable === variable && sameThing(other.value, value));

function ruleProblems({ goal, subgoals, steps, bindings }: Proof): string[] {
  const given = steps.flatMap((step) => step.bindings);
  return [
    ...(steps.some(({ source }) => source) ? [] : ["No step rests on a record."]),
    ...subgoals.flatMap(({ id, parent }, place) => {
      const earlier = subgoals.slice(0, place).map((other) => other.id);
      if (earlier.includes(id)) return `Subgoal ${id} is listed twice.`;
      if (parent !== null && !earlier.includes(parent)) return `Subgoal ${id} does not lead to the goal.`;
      return steps.some(({ subgoal }) => subgoal === id) ? [] : `Subgoal ${id} is not grounded.`;
    }),
    ...unboundAnswers(goal, subgoals, bindings).map((name) => `The answer variable "${name}" is not bound.`),
    ...bindings.filter((bound) => !holds(given, bound)).map(({ variable }) => `No step gives "${variable}" its value.`),
  ];
}

function sourceProblem({ source }: ProofStep, records: ReadonlyMap<string, MemoryRecord>): string | undefined {
  if (!source) return undefined;
  const record = records.get(source.id);
  const name = `record ${JSON.stringify(source.id)}`;
  if (!record || record.status === "deleted") return `${name} is not in memory`;
  if (record.status === "superseded") return `${name} has been superseded`;
  if (!source.quote.trim() || !record.text.includes(source.quote)) return `${name} does not hold the quote`;
  return digestOf(record) === source.digest ? undefined : `${name} is not as it was when the proof was made`;
}

/** Everything that is wrong with a well-formed proof, given the records that it cites as they are now. */
export function problemsOf(proof: Proof, cited: readonly MemoryRecord[]): string[] {
  const { subgoals, steps, bindings, timeZone } = proof;
  const records = new Map(cited.map((record) => [record.id, record]));
  const supplied = steps.flatMap(({ source, bindings }) => {
    const record = source && records.get(source.id);
    // A missing record is reported once, as that.
    return bindings.filter(({ value }) => !record || originOf(value, record, timeZone));
  });

  const stepProblems = steps.flatMap((step, place) => {
    const atom = subgoals.find(({ id }) => id === step.subgoal)?.atom;
    const clashes = ({ id }: Subgoal) => {
      const others = steps.filter(({ subgoal }) => subgoal === id);
      return others.length > 0 && !others.some((other) => agree(step.bindings, other.bindings));
    };
    const faults = [
      sourceProblem(step, records),
      (atom === undefined || statementOf(atom, step.bindings, bindings) !== step.statement) &&
        "its statement does not follow from its subgoal and bindings",
      (subgoals.some(clashes) || !step.bindings.every((bound) => holds(bindings, bound))) &&
        "its bindings conflict with the rest of the proof",
      ...step.bindings.map((bound) => !holds(supplied, bound) && `no record gives "${bound.variable}" this value`),
      ...Object.entries(step.verdicts).map(([verdict, passed]) => !passed && `it was not judged ${verdict}`),
    ];
    return faults.flatMap((fault) => (fault ? `Step ${place + 1}: ${fault}.` : []));
  });

  const altered = seal(proof).checksum === proof.checksum ? [] : ["The proof was changed after it was made."];
  return [...new Set([...stepProblems, ...ruleProblems(proof), ...altered])];
}
