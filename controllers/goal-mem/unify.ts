import { z } from "zod";
import { agree, type Binding, datesOf, originOf, sameThing, substitute, variablesOf } from "../../core/atoms.js";
import { pronounsIn } from "../../core/english/pronouns.js";
import { sentences } from "../../core/english/sentences.js";
import type { Subgoal } from "../../core/proof.js";
import { type MemoryRecord, speakersOf } from "../../core/record.js";
import { words } from "../../core/terms.js";
import { checkCitations } from "../shared/citations.js";
import { canRevise } from "../shared/support/later.js";
import { denies, isLink, refersTo } from "./recheck.js";

/** A reasoner's claim that a record, or with no `id` general knowledge, establishes a subgoal. */
export const Grounding = z.object({
  subgoal: z.int(),
  id: z.string().nullable(),
  quote: z.string(),
  bindings: z.array(z.object({ variable: z.string(), value: z.string() })),
  typed: z.boolean(),
  entailed: z.boolean(),
});
export type Grounding = z.infer<typeof Grounding>;

export const Rejection = z.object({ subgoal: z.int(), id: z.string().nullable(), reason: z.string() });
export type Rejection = z.infer<typeof Rejection>;

export interface Pool {
  subgoals: readonly Subgoal[];
  records: readonly MemoryRecord[];
  timeZone: string;
  /** A link of the chain has one value, the latest, unless the question wants a list or asks about the past. */
  latestOnly?: boolean;
}

/** The subgoal opens with one speaker's name, and the quote is another speaker talking of nobody but themselves. */
function isMisattributed(statement: string, quote: string, record: MemoryRecord, speakers: readonly string[]): boolean {
  const stated = words(statement);
  const subject = speakers.map((speaker) => words(speaker)[0]).find((name) => name && name === stated[0]);
  if (!subject || !record.speaker || words(record.speaker).some((name) => stated.includes(name))) return false;
  const from = record.text.indexOf(quote);
  const said = sentences(record.text)
    .filter(({ start, end }) => end > from && start < from + quote.length)
    .map(({ text }) => text)
    .join(" ");
  const { self, group, listener, individual, others } = pronounsIn(said);
  return self > 0 && group + listener + individual + others === 0 && !words(said).includes(subject);
}

/** The checks that need no other grounding. Gives the claim with its quote exact and its dates resolved, or a reason. */
function admit(claim: Grounding, { subgoals, records, timeZone }: Pool): Grounding[] | string {
  const atom = subgoals.find(({ id }) => id === claim.subgoal)?.atom;
  if (atom === undefined) return "there is no such subgoal";
  if (!claim.typed) return "a value is of the wrong type";
  if (!claim.entailed) return "the record does not entail it";
  const names = variablesOf(atom).map(({ name }) => name);
  const given = claim.bindings
    // Models also write a variable as it stands in the atom, with its braces or its type.
    .map(({ variable, value }) => ({ variable: variable.replace(/^\s*\{|[:}].*/gs, "").trim(), value: value.trim() }))
    .filter(({ variable, value }) => names.includes(variable) && value);
  if (claim.id === null) return [{ ...claim, quote: "", bindings: given }];

  const record = records.find(({ id }) => id === claim.id);
  const { held } = checkCitations([{ id: claim.id, quote: claim.quote }], records);
  if (!record || !held[0]) return "no such record holds that quote";
  if (isMisattributed(substitute(atom, given), held[0].quote, record, speakersOf(records))) {
    return `${record.speaker} says this of themselves`;
  }
  const quote = held[0].quote;
  if (given.some((bound) => isLink(bound.variable, subgoals) && denies(record, quote, atom, bound))) {
    return "the record denies it";
  }
  const dates = datesOf(record, timeZone);
  const bindings = given.map(({ variable, value }) => ({
    variable,
    value: dates.find((time) => time.words.toLowerCase() === value.toLowerCase())?.date ?? value,
  }));
  return held.map(({ quote }) => ({ ...claim, quote, bindings }));
}

/** A value may be carried from one step to another, but some record or assumption must be where it came from. */
function unsourced(claims: readonly Grounding[], { records, timeZone }: Pool) {
  const supplied = claims.flatMap(({ id, bindings }) => {
    const record = records.find((other) => other.id === id);
    return bindings.filter(({ value }) => !record || originOf(value, record, timeZone));
  });
  const isSupplied = ({ variable, value }: Binding) =>
    supplied.some((other) => other.variable === variable && sameThing(other.value, value));
  return claims.filter(({ bindings }) => !bindings.every(isSupplied));
}

/** The claims that carry a value into a subgoal none of whose records speaks of it. */
function aboutOthers(claims: readonly Grounding[], { subgoals, records, timeZone }: Pool) {
  return claims.filter(({ subgoal, bindings }) => {
    const atom = subgoals.find(({ id }) => id === subgoal)?.atom ?? "";
    const together = claims.filter((other) => other.subgoal === subgoal && agree(other.bindings, bindings));
    const speaks = (bound: Binding) =>
      together.some(({ id }) => {
        const record = records.find((other) => other.id === id);
        return !record || refersTo(record, bound, atom, subgoals, timeZone);
      });
    return bindings.some((bound) => isLink(bound.variable, subgoals) && !speaks(bound));
  });
}

/** The claims for a link that a later record gives another value, all else being the same. */
function outdated(claims: readonly Grounding[], { subgoals, records }: Pool) {
  const recordOf = ({ id }: Grounding) => records.find((record) => record.id === id);
  const introduces = ({ subgoal }: Grounding, variable: string) =>
    subgoals.find(({ atom }) => variablesOf(atom).some(({ name }) => name === variable))?.id === subgoal;
  return claims.filter((claim) =>
    claims.some((other) => {
      const [record, later] = [recordOf(claim), recordOf(other)];
      const [changed, ...more] = claim.bindings.filter((bound) => !agree([bound], other.bindings));
      if (other.subgoal !== claim.subgoal || !record || !later || !changed || more.length > 0) return false;
      return canRevise(later, record) && isLink(changed.variable, subgoals) && introduces(claim, changed.variable);
    }),
  );
}

/** The groundings that agree with some grounding of every other grounded subgoal. */
function joined(claims: readonly Grounding[]): Grounding[] {
  const fits = (claim: Grounding) =>
    claims.every(({ subgoal }) =>
      claims.some((other) => other.subgoal === subgoal && agree(claim.bindings, other.bindings)),
    );
  const kept = claims.filter(fits);
  return kept.length === claims.length ? kept : joined(kept);
}

/** A subgoal that agrees with nothing before it stays open, and leaves those before it as they were. */
function consistent(claims: readonly Grounding[], subgoals: readonly Subgoal[]): Grounding[] {
  let kept: Grounding[] = [];
  for (const { id } of subgoals) {
    const together = joined([...kept, ...claims.filter(({ subgoal }) => subgoal === id)]);
    if (together.some(({ subgoal }) => subgoal === id)) kept = together;
  }
  return kept;
}

/** Decides which claims stand. A subgoal may be grounded many times over, which is how a variable comes to hold a list. */
export function unify(claims: readonly Grounding[], pool: Pool): { accepted: Grounding[]; rejected: Rejection[] } {
  const rejected: Rejection[] = [];
  const reject = ({ subgoal, id }: Grounding, reason: string) => rejected.push({ subgoal, id, reason });
  const admitted = new Map<string, Grounding>();
  for (const claim of claims) {
    const verdict = admit(claim, pool);
    if (typeof verdict === "string") reject(claim, verdict);
    else for (const one of verdict) admitted.set(JSON.stringify([one.subgoal, one.id, one.quote, one.bindings]), one);
  }

  const stated = [...admitted.values()];
  const madeUp = unsourced(stated, pool);
  const real = stated.filter((claim) => !madeUp.includes(claim));
  const [replaced, strayed] = [pool.latestOnly ? outdated(real, pool) : [], aboutOthers(real, pool)];
  for (const claim of replaced) reject(claim, "a later record gives another value");
  for (const claim of strayed) reject(claim, "the record does not name the value that it is said to be about");

  // Dropping one grounding can take away another's source, so this runs until nothing changes.
  for (let accepted = stated.filter((claim) => !replaced.includes(claim) && !strayed.includes(claim)); ; ) {
    const invented = unsourced(accepted, pool);
    const sourced = accepted.filter((claim) => !invented.includes(claim));
    const kept = consistent(sourced, pool.subgoals);
    if (kept.length === accepted.length) return { accepted: kept, rejected };
    for (const claim of invented) reject(claim, "a value is not in the record's own words");
    for (const claim of sourced) if (!kept.includes(claim)) reject(claim, "another subgoal binds a variable otherwise");
    accepted = kept;
  }
}
