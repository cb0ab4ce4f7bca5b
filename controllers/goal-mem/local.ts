import { datesOf, literal } from "../../core/atoms.js";
import { comparedEvents } from "../../core/english/compared-events.js";
import { comparedThings } from "../../core/english/compared-things.js";
import { askingFor, descriptionsIn, withName } from "../../core/english/descriptions.js";
import { holdsNumber } from "../../core/english/numbers.js";
import { analyse } from "../../core/english/question.js";
import type { MemoryRecord } from "../../core/record.js";
import type { Citation } from "../../core/result.js";
import type { LocalModels } from "../../models/judgment.js";
import { analyseAsked } from "../shared/asked.js";
import { followChain } from "../shared/reading/chain.js";
import { rated } from "../shared/reading/confidence.js";
import type { Hop } from "../shared/reading/hops.js";
import { findAnswer } from "../shared/reading/read.js";
import { faultIn } from "../shared/support/fault.js";
import { MAX_HOPS } from "../shared/trails/follow.js";
import type { DecomposeInput, Decomposition, Grounded, GroundInput } from "./schemas.js";
import type { Grounding } from "./unify.js";

/** The local reasoner cannot reword a question as a statement, so its atom is the question with a slot after it. */
const asking = (question: string) => `${question} {answer}`;

const variableOf = (place: number) => `x${place + 1}`;

type Step = Pick<Hop, "description" | "name" | "question">;

/** Some text of the question, with the names that hops found turned back into their variables. */
const abstracted = (text: string, chain: readonly Step[]) =>
  chain.reduceRight(
    (rest, { name }, place) => rest.replace(literal(name), () => `{${variableOf(place)}}`),
    literal(text),
  );

/** One subgoal for each hop, and one for what is asked at the end. */
const ruleOf = (question: string, chain: readonly Step[]) => [
  ...chain.map(
    ({ description }, place) => `{${variableOf(place)}:name} is ${abstracted(description, chain.slice(0, place))}`,
  ),
  asking(abstracted(chain.at(-1)?.question ?? question, chain)),
];

/** A chain, continued from the question's grammar alone through the descriptions that have no name yet. */
function planned(question: string, found: readonly Step[]): Step[] {
  const chain = [...found];
  while (chain.length < MAX_HOPS) {
    const open = chain.at(-1)?.question ?? question;
    const [inner] = descriptionsIn(
      open,
      chain.map(({ name }) => name),
    );
    if (!inner || inner.bare) break;
    const name = `Unknown${chain.length}`;
    chain.push({ description: inner.text, name, question: withName(open, inner, name) });
  }
  return chain;
}

/** One subgoal for each of the things that are compared. */
const ruleOfSides = (questions: readonly string[]) =>
  questions.map((question, place) => `${literal(question)} {${variableOf(place)}}`);

/** A subgoal for each event or thing that is compared, or for each description, from the inside out. It knows one rule only. */
export async function decomposeLocally(input: DecomposeInput, models: LocalModels): Promise<Decomposition> {
  const { question, records, failed } = input;
  const goal = asking(literal(question));
  if (failed.length > 0) return { goal, subgoals: [], many: false };
  const sides = comparedThings(question)?.questions;
  const subgoals =
    comparedEvents(question)?.events.map((event, place) => `${literal(event)}: {${variableOf(place)}:date}`) ??
    (sides ? ruleOfSides(sides) : ruleOf(question, planned(question, await followChain(input, records, models))));
  return { goal, subgoals, many: false };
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

const claim = (
  subgoal: number,
  citation: Citation,
  values: Record<string, string>,
  verdicts: Pick<Grounding, "typed" | "entailed">,
): Grounding => ({
  subgoal,
  ...citation,
  bindings: Object.entries(values).map(([variable, value]) => ({ variable, value })),
  ...verdicts,
});

/** The check of support, on one step. As in a chain's reading, a near thing lowers confidence and refutes nothing. */
function isEntailed(question: string, { id, quote }: Citation, text: string, input: GroundInput): boolean {
  const record = input.records.find((other) => other.id === id);
  const analysis = analyseAsked({ ...input, question }, input.records);
  const fault = record && faultIn(analysis, { record, quote, text: quote.includes(text) ? text : "" }, input.records);
  return record !== undefined && (fault === undefined || fault === "near thing");
}

const bridgesOf = (chain: readonly Hop[], input: GroundInput) =>
  chain.map(({ citation, description, name }, place) => {
    const values = Object.fromEntries(chain.slice(0, place + 1).map((hop, earlier) => [variableOf(earlier), hop.name]));
    const entailed = isEntailed(askingFor({ text: description }), citation, name, input);
    return claim(place + 1, citation, values, { typed: true, entailed });
  });

const NOTHING_MORE = { antecedents: [], keep: [], refuted: false, answer: null, calculation: null };

/** Grounds each side of a comparison. One side that denies a "both" is the whole of the rule. */
async function groundSides(input: GroundInput, models: LocalModels): Promise<Grounded> {
  const finding = await findAnswer({ asked: input, records: input.records, models });
  const { sides = [], answer } = finding;
  const groundings = sides.map(({ citation, value }, place) =>
    claim(
      place + 1,
      citation,
      { [variableOf(place)]: sharedWords(value, citation.quote) },
      { typed: true, entailed: true },
    ),
  );
  const rule = sides.length > 0 ? ruleOfSides(sides.map(({ question }) => question)) : undefined;
  return { ...NOTHING_MORE, groundings, ...(answer !== null && { rule, answer, reading: rated(finding) }) };
}

/** Grounds each hop that the records show, and reads the answer once the last name has been searched for. */
export async function groundLocally(input: GroundInput, models: LocalModels): Promise<Grounded> {
  const { question, subgoals, records, clock, queries } = input;
  const events = comparedEvents(question)?.events;
  if (!events && comparedThings(question)) return groundSides(input, models);
  const found = events ? [] : await followChain(input, records, models);
  const unanswered = {
    rule: events ? undefined : ruleOf(question, planned(question, found)),
    groundings: bridgesOf(found, input),
    ...NOTHING_MORE,
  };
  const last = found.at(-1);
  if (last && !queries.some((query) => query.includes(last.name))) return unanswered;

  const { chain = [], ...finding } = await findAnswer({ asked: input, records, models });
  const reading = rated(finding);
  const { answer } = reading;
  if (answer === null) return unanswered;

  const final = chain.at(-1)?.question ?? question;
  const { form } = analyse(final, clock);
  const own = reading.citations.filter((citation) => !chain.some((hop) => hop.citation === citation));
  const readings = own.flatMap((citation, place) => {
    const record = records.find(({ id }) => id === citation.id);
    if (!record) return [];
    const dated = events || form === "when";
    const value = dated ? dateIn(citation, record, answer, clock.timeZone) : sharedWords(answer, citation.quote);
    const event = Math.min(place, subgoals.length - 1);
    const entailed = isEntailed(events?.[event] ?? final, citation, value === citation.quote ? "" : value, input);
    return events
      ? claim(event + 1, citation, { [variableOf(event)]: value }, { typed: true, entailed })
      : claim(
          chain.length + 1,
          citation,
          { answer: value },
          { typed: form !== "count" || holdsNumber(answer), entailed },
        );
  });
  const rule = events ? undefined : ruleOf(question, chain);
  return { ...unanswered, rule, groundings: [...bridgesOf(chain, input), ...readings], answer, reading };
}
