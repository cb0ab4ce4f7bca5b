import { datesOf, literal, variablesOf } from "../../core/atoms.js";
import { comparedEvents } from "../../core/english/compared-events.js";
import { holdsNumber } from "../../core/english/numbers.js";
import { analyse } from "../../core/english/question.js";
import type { MemoryRecord } from "../../core/record.js";
import type { Citation } from "../../core/result.js";
import type { LocalModels } from "../../models/judgment.js";
import { followChain } from "../shared/reading/chain.js";
import type { Hop } from "../shared/reading/hops.js";
import { readChain } from "./chain.js";
import { sameRule } from "./rule.js";
import type { DecomposeInput, Decomposition, Grounded, GroundInput } from "./schemas.js";
import type { Grounding } from "./unify.js";

/** The local reasoner cannot reword a question as a statement, so its atom is the question with a slot after it. */
const asking = (question: string) => `${question} {answer}`;

const variableOf = (place: number) => `x${place + 1}`;

/** Some text of the question, with the names that hops found turned back into their variables. */
const abstracted = (text: string, chain: readonly Hop[]) =>
  chain.reduce((rest, { name }, place) => rest.replace(name, `{${variableOf(place)}}`), literal(text));

const hopAtom = ({ description }: Hop, place: number, chain: readonly Hop[]) =>
  `{${variableOf(place)}:name} is ${abstracted(description, chain.slice(0, place))}`;

/** First the events compared, or the chain that the records begin; failing that, the question whole. */
export async function decomposeLocally(input: DecomposeInput, models: LocalModels): Promise<Decomposition> {
  const goal = asking(literal(input.question));
  const events = comparedEvents(input.question)?.events;
  const chain = events || input.failed.length > 0 ? [] : await followChain(input, input.records, models);
  const last = chain.at(-1);
  const subgoals =
    events?.map((event, place) => `${literal(event)}: {${variableOf(place)}:date}`) ??
    (last ? [...chain.map(hopAtom), asking(abstracted(last.question, chain))] : [goal]);
  const tried = input.failed.some((failure) => sameRule(failure.subgoals, subgoals));
  return { goal, subgoals: tried ? [] : subgoals, many: false };
}

/** The longest run of an answer's words that a quote holds: the item of a list that this quote gave. */
function sharedWords(answer: string, quote: string): string {
  if (quote.includes(answer)) return answer;
  const tokens = [...answer.matchAll(/[\p{L}\p{N}]+/gu)];
  let longest = "";
  for (const [place, { index: start }] of tokens.entries()) {
    for (const { 0: word, index } of tokens.slice(place)) {
      const run = answer.slice(start, index + word.length);
      if (!quote.includes(run)) break;
      if (run.length > longest.length) longest = run;
    }
  }
  return longest || quote;
}

function dateIn({ quote }: Citation, record: MemoryRecord, answer: string, timeZone: string): string {
  const all = datesOf(record, timeZone);
  const dates = all.filter(({ words }, place) => quote.includes(words) || place === all.length - 1);
  return (dates.find(({ date }) => answer === date) ?? dates[0])?.date ?? quote;
}

const claim = (subgoal: number, citation: Citation, values: Record<string, string>, typed = true): Grounding => ({
  subgoal,
  ...citation,
  bindings: Object.entries(values).map(([variable, value]) => ({ variable, value })),
  typed,
  entailed: true,
});

/** Grounds each hop that the records show, and reads the answer once the last name has been searched for. */
export async function groundLocally(input: GroundInput, models: LocalModels): Promise<Grounded> {
  const { subgoals, records, clock, queries } = input;
  const owner = (variable: string) =>
    subgoals.find(({ atom }) => variablesOf(atom).some(({ name }) => name === variable));
  const final = owner("answer");
  const chain = final && subgoals.length > 1 ? await followChain(input, records, models) : [];

  const hops = chain.map((hop, place) => ({
    hop,
    id: owner(variableOf(place))?.id ?? place + 2,
    atom: hopAtom(hop, place, chain),
    values: Object.fromEntries(chain.slice(0, place + 1).map(({ name }, earlier) => [variableOf(earlier), name])),
  }));
  const antecedents = hops.map(({ id, atom }) => ({ id, atom, parent: final?.id ?? 1 }));
  const bridges = hops.map(({ id, hop, values }) => claim(id, hop.citation, values));
  const unanswered = { antecedents, groundings: bridges, keep: [], refuted: false, answer: null, calculation: null };
  const last = chain.at(-1);
  if (last && !queries.includes(last.name)) return unanswered;

  const { answer, citations } = await readChain(input, chain, records, models);
  if (answer === null) return unanswered;

  const { form } = analyse(last?.question ?? input.question, clock);
  const readings = citations.flatMap((citation, place) => {
    const record = records.find(({ id }) => id === citation.id);
    if (!record) return [];
    const dated = !final || form === "when";
    const value = dated ? dateIn(citation, record, answer, clock.timeZone) : sharedWords(answer, citation.quote);
    if (final) return claim(final.id, citation, { answer: value }, form !== "count" || holdsNumber(answer));
    const event = Math.min(place, subgoals.length - 1);
    return claim(event + 1, citation, { [variableOf(event)]: value });
  });
  return { ...unanswered, groundings: [...bridges, ...readings], answer };
}
