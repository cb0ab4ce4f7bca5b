/** The checks of a proof that read English. They need no model, so they refuse only what the words plainly rule out. */
import { type Binding, originOf, sameThing, substitute, valuesOf, variablesOf } from "../../core/atoms.js";
import { isYesOrNo } from "../../core/english/answer-phrase.js";
import { valueAsked } from "../../core/english/change.js";
import { holdsNumber } from "../../core/english/numbers.js";
import { pronounsIn } from "../../core/english/pronouns.js";
import { wordingOf } from "../../core/english/question.js";
import { isQuestion, sentences } from "../../core/english/sentences.js";
import { holdsDenial, stanceOn } from "../../core/english/stance.js";
import type { Proof, ProofStep, Subgoal } from "../../core/proof.js";
import type { MemoryRecord } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { questionTimes } from "../../core/time/resolve.js";
import type { Link } from "../shared/trails/outdated.js";
import { outlineOf, speaksOf } from "../shared/trails/threads.js";

/** An atom's own words, without its variables. */
const wordingIn = (atom: string) => substitute(atom, [], () => "").trim();

/** Whether a variable joins two subgoals. */
export const isLink = (variable: string, subgoals: readonly Subgoal[]): boolean =>
  subgoals.filter(({ atom }) => variablesOf(atom).some(({ name }) => name === variable)).length > 1;

/**
 * Whether a record can be about a value that another step gave: it names it, in full or in part, or says "she", or has
 * the words by which the other step described it. A namesake is somebody else.
 */
export function refersTo(
  record: MemoryRecord,
  { variable, value }: Binding,
  atom: string,
  subgoals: readonly Subgoal[],
  timeZone: string,
) {
  const keys = terms(value);
  const { names, terms: held } = outlineOf(record);
  if (speaksOf(record, keys) || originOf(value, record, timeZone)) return true;
  const hasNamesake = [...names].some((name) => keys.some((key) => name.includes(` ${key} `)));
  if (hasNamesake) return false;
  const { individual, others } = pronounsIn(record.text);
  const own = terms(wordingIn(atom));
  const described = subgoals
    .filter((other) => other.atom !== atom && variablesOf(other.atom).some(({ name }) => name === variable))
    .flatMap((other) => terms(wordingIn(other.atom)))
    .filter((term) => !own.includes(term) && !terms(record.speaker ?? "").includes(term));
  return (
    individual + others > 0 ||
    [...keys, ...described].some((term) => held.has(term)) ||
    outlineOf(record).threads.every(({ named, start }) => !named || start > 0)
  );
}

/** The sentence of a step's quote that holds a value. */
function sentenceWith(value: string, quote: string, { text }: MemoryRecord): string | undefined {
  const from = text.indexOf(quote);
  return sentences(text).find(
    ({ start, end, text: own }) => end > from && start < from + quote.length && own.includes(value),
  )?.text;
}

/** Whether a quote's sentence denies the very thing that an atom states of a value. */
export function denies(record: MemoryRecord, quote: string, atom: string, { value }: Binding): boolean {
  const sentence = sentenceWith(value, quote, record);
  const stated = wordingIn(atom);
  if (
    !sentence ||
    sentence.length <= value.length + 1 ||
    holdsDenial(`${stated} ${value}`) ||
    (isQuestion(stated) && wordingOf(stated).form === "yes-no")
  )
    return false;
  const start = sentence.indexOf(value);
  const { stance, scope } = stanceOn(sentence, start, start + value.length);
  return stance === "denies" && terms(scope).some((term) => terms(stated).includes(term));
}

/** Whether the answer is a value that the proof bound, or is worked out from such values. */
function followsFromBindings(
  { goal, answer, subgoals, bindings, steps }: Proof,
  records: ReadonlyMap<string, MemoryRecord>,
  timeZone: string,
): boolean {
  const sought = variablesOf(goal).map(({ name }) => name);
  const ends = bindings.filter(({ variable }) => sought.includes(variable) || !isLink(variable, subgoals));
  const said = terms(answer);
  const isGiven = ({ value }: Binding) =>
    sameThing(value, answer) ||
    2 * terms(value).filter((term) => said.includes(term)).length >= Math.max(1, terms(value).length);
  if (ends.length === 0 || ends.some(isGiven) || isYesOrNo(answer)) return true;
  // A goal that no record binds is a judgment or a count, and a number may be a sum, a count or a span of time.
  if (!sought.some((name) => valuesOf(name, bindings).length > 0)) return true;
  const isDated = steps.some(({ source, bindings: own }) => {
    const record = source && records.get(source.id);
    return record && own.some(({ value }) => originOf(value, record, timeZone) === "date");
  });
  const isCounted = ends.length > 1 || isDated || wordingOf(wordingIn(goal)).form === "count";
  return holdsNumber(answer) && isCounted;
}

/** What is wrong with what a proof's records say, as opposed to with its structure. */
export function misreadingsIn(proof: Proof, cited: readonly MemoryRecord[]): string[] {
  const { steps, subgoals, bindings, timeZone } = proof;
  const records = new Map(cited.map((record) => [record.id, record]));
  const recordOf = ({ source }: ProofStep) => (source ? records.get(source.id) : undefined);
  const faults = steps.flatMap((step, place) => {
    const [record, atom] = [recordOf(step), subgoals.find(({ id }) => id === step.subgoal)?.atom];
    if (!record || atom === undefined) return [];
    const carried = variablesOf(atom).flatMap(({ name: variable }) => {
      const values = valuesOf(
        variable,
        step.bindings.some((own) => own.variable === variable) ? step.bindings : bindings,
      );
      return isLink(variable, subgoals) && values.length > 0 ? { variable, values } : [];
    });
    // Two records may establish a subgoal together, and then one of them is enough.
    const together = steps.filter(({ subgoal }) => subgoal === step.subgoal).flatMap((other) => recordOf(other) ?? []);
    const unnamed = carried.filter(
      ({ variable, values }) =>
        !together.some((other) =>
          values.some((value) => refersTo(other, { variable, value }, atom, subgoals, timeZone)),
        ),
    );
    const denied =
      !isYesOrNo(proof.answer) &&
      !holdsDenial(proof.answer) &&
      step.bindings.some((bound) => denies(record, step.source?.quote ?? "", atom, bound));
    return [
      ...unnamed.map(({ values }) => `its record does not name ${JSON.stringify(values[0])}`),
      ...(denied ? ["its record denies it"] : []),
    ].map((fault) => `Step ${place + 1}: ${fault}.`);
  });
  return [
    ...faults,
    ...(followsFromBindings(proof, records, timeZone) ? [] : ["The answer is not what the bindings give."]),
  ];
}

/** The steps whose values a later record could have replaced. A list, or a question about the past, has none. */
export function linksIn(
  { goal, steps, subgoals, timeZone }: Proof,
  cited: readonly MemoryRecord[],
  now: string,
): (Link & { step: number })[] {
  const asked = wordingIn(goal);
  if (
    valueAsked(asked) === "earlier" ||
    wordingOf(asked).scattered ||
    questionTimes(asked, { now, timeZone }).length > 0
  )
    return [];
  return steps.flatMap(({ source, subgoal, bindings }, step) => {
    const record = cited.find(({ id }) => id === source?.id);
    const place = subgoals.findIndex(({ id }) => id === subgoal);
    const earlier = subgoals.slice(0, place).flatMap(({ atom }) => variablesOf(atom).map(({ name }) => name));
    // A subgoal with several steps has given a list, or a change with both of its sides.
    if (!record || !source || steps.filter((other) => other.subgoal === subgoal).length > 1) return [];
    return bindings.flatMap(({ variable, value }) => {
      const quote = sentenceWith(value, source.quote, record);
      if (!quote || earlier.includes(variable)) return [];
      const stated = terms(steps[step]?.statement ?? "");
      const role = terms(quote).filter((term) => stated.includes(term) && !terms(value).includes(term));
      return { step, record, quote, text: value, role };
    });
  });
}
